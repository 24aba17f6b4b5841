#include "verdict/account.h"

#include <math.h>
#include <string.h>

void account_integrate(Account *account, const BdfExt *scheme)
{
    for (int k = 0; k < ENTRIES; k++) {
        double sum = account->rates[k];
        for (int j = LEVELS - 1; j >= 0; j--) {
            sum += scheme->bdf[j] * account->totals[j][k];
            if (j > 0)
                account->totals[j][k] = account->totals[j - 1][k];
        }
        account->totals[0][k] = scheme->bdf0 > 0 ? sum / scheme->bdf0 : sum;
    }
}

void account_close(const Account *account, const Comm *comm, double stored, double factor,
                   Balance *balance)
{
    double totals[ENTRIES];
    for (int k = 0; k < ENTRIES; k++)
        totals[k] = factor * account->totals[0][k];
    comm_sum(comm, totals, ENTRIES);
    balance->in = totals[ENTRY_IN];
    balance->out = totals[ENTRY_OUT];
    balance->made = totals[ENTRY_GAINED] - totals[ENTRY_LOST];
    balance->stored = factor * stored;
    balance->unaccounted = balance->in - balance->out + balance->made - balance->stored;
    const double supply = balance->in + totals[ENTRY_GAINED] + fmax(-balance->stored, 0);
    const double demand = balance->out + totals[ENTRY_LOST] + fmax(balance->stored, 0);
    balance->scale = fmax(fmax(supply, demand), totals[ENTRY_STIRRED]);
}

bool account_checkpoint(Account *account, const Comm *comm, Checkpoint *checkpoint,
                        const char *name)
{
    double totals[LEVELS * ENTRIES];
    memcpy(totals, account->totals, sizeof totals);
    comm_sum(comm, totals, LEVELS * ENTRIES);
    const bool found = checkpoint_numbers(checkpoint, name, LEVELS * ENTRIES, totals);
    if (checkpoint_reading(checkpoint) && comm->rank == 0)
        memcpy(account->totals, totals, sizeof totals);
    return found;
}
