/* The members of NAME.json that tell of the problem and its result. For rank 0. */
#ifndef LOBATTO_VERDICT_SUMMARY_H
#define LOBATTO_VERDICT_SUMMARY_H

#include "results/history.h"
#include "results/summary_file.h"
#include "verdict/verdict.h"

/* `warnings`, `balances` and `errors`, which are empty without a verdict. */
void summary_add_verdict(cJSON *summary, const Verdict *verdict);

/* `integrals` and `probes`, from the last row, if there is a history. */
void summary_add_history(cJSON *summary, const History *history);

/* `parameters` and `constants`. `simulation` may be NULL. */
void summary_add_settings(cJSON *summary, const Session *session, const Simulation *simulation);

#endif
