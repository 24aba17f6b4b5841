/* What many unit tests need: cmocka, two assertions, and a scratch folder. */
#ifndef LOBATTO_TESTS_FIXTURE_H
#define LOBATTO_TESTS_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/error.h"

#define ASSERT_NEAR(value, expected, tolerance)                                                    \
    fixture_assert_near(value, expected, tolerance, __FILE__, __LINE__)
#define ASSERT_SAYS(error, words) fixture_assert_says(error, words, __FILE__, __LINE__)
#define ASSERT_OK(ok, error) fixture_assert_ok(ok, error, __FILE__, __LINE__)

void fixture_assert_near(double value, double expected, double tolerance, const char *file,
                         int line);
void fixture_assert_says(const Error *error, const char *words, const char *file, int line);
void fixture_assert_ok(bool ok, const Error *error, const char *file, int line);

/* A test that runs in a new, empty working directory, which is removed afterwards. */
#define TEST_IN_FOLDER(test)                                                                       \
    cmocka_unit_test_setup_teardown(test, fixture_enter_folder, fixture_leave_folder)

int fixture_enter_folder(void **state);
int fixture_leave_folder(void **state);

/* In the working directory, hidden ones included. */
int fixture_file_count(void);

void fixture_save(const char *path, const void *bytes, size_t size);

/* A whole file, with a NUL after it. The caller frees it. */
char *fixture_load(const char *path, size_t *size);

/* Stands in for a full disk: no file can grow beyond `bytes`. 0 lifts the limit. */
void fixture_limit_file_size(size_t bytes);

#endif
