/* The books of one conserved quantity: what has come in, gone out and been made over a run.
 *
 * The rates are integrated with the solver's own backward differences. A flux that is singular
 * after an impulsive start then adds up to what the solver put in, as it would by no other rule.
 * Each rank keeps its own part, so that a step sends no message. */
#ifndef LOBATTO_VERDICT_ACCOUNT_H
#define LOBATTO_VERDICT_ACCOUNT_H

#include "base/checkpoint.h"
#include "transport/bdf_ext.h"

enum {
    ENTRY_IN,
    ENTRY_OUT,
    ENTRY_GAINED, /* within the domain */
    ENTRY_LOST,
    ENTRY_STIRRED, /* no part of the balance, but a size by which to judge it */
    ENTRIES
};

typedef struct {
    double rates[ENTRIES];          /* now */
    double totals[LEVELS][ENTRIES]; /* up to each of the latest steps */
} Account;

typedef enum { BALANCE_MASS, BALANCE_VOLUME, BALANCE_CONTENT } BalanceKind;

/* The outcome: amounts over the run, or rates if it is steady. */
typedef struct {
    BalanceKind kind;
    char name[32]; /* "mass", "energy", "ps3" or "volume2" */
    int field;     /* whose equation it checks */
    int element;   /* one of a volume's */
    double in, out, made, stored, unaccounted;
    double scale; /* by which that is judged; 0 if nothing but round-off happens */
    double datum; /* the value of the field that counts as nothing */
} Balance;

static inline double balance_share(const Balance *balance)
{
    return balance->scale == 0 ? 0 : __builtin_fabs(balance->unaccounted) / balance->scale;
}

/* These add to the rates what crosses the boundary inwards, and what is made; either may be
 * negative. */
static inline void account_admit(Account *account, double inwards)
{
    account->rates[inwards > 0 ? ENTRY_IN : ENTRY_OUT] += __builtin_fabs(inwards);
}

static inline void account_make(Account *account, double made)
{
    account->rates[made > 0 ? ENTRY_GAINED : ENTRY_LOST] += __builtin_fabs(made);
}

/* Takes the rates into the totals. With steady weights they become the totals. */
void account_integrate(Account *account, const BdfExt *scheme);

/* Fills in the amounts from the totals and `stored`, which is that of all ranks, times `factor`.
 * The scale is the larger side of the balance. Collective. */
void account_close(const Account *account, const Comm *comm, double stored, double factor,
                   Balance *balance);

/* False if a checkpoint that is being read lacks the record. */
bool account_checkpoint(Account *account, const Comm *comm, Checkpoint *checkpoint,
                        const char *name);

#endif
