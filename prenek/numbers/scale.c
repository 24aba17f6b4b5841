#include "prenek/numbers/scale.h"

#include "base/memory.h"
#include "session/options.h"

enum { TRIAL_TIMES = 512, REFINEMENTS = 40 };

typedef struct Compiled {
    const char *statement; /* borrowed; its address tells it */
    Formula *formula;      /* NULL if it does not compile */
} Compiled;

Scale scale_or_given(const Session *session, const char *option, Scale found)
{
    const double given = session_number(session, option);
    if (given > 0)
        return (Scale){given, phrase_format("as given by %s", option)};
    if (!scale_is_known(&found))
        found.source = phrase_format("%s; set %s", found.source.text, option);
    return found;
}

void evaluator_clear(Evaluator *evaluator)
{
    for (int k = 0; k < evaluator->count; k++)
        formula_destroy(evaluator->items[k].formula);
    free(evaluator->items);
    *evaluator = (Evaluator){.session = evaluator->session};
}

static const Formula *compiled(Evaluator *evaluator, const Value *value)
{
    for (int k = evaluator->count - 1; k >= 0; k--)
        if (evaluator->items[k].statement == value->statement)
            return evaluator->items[k].formula;
    Error unusable;
    Formula *formula = session_formula(evaluator->session, value, &unusable);
    evaluator->items = memory_grow(evaluator->items, (size_t)evaluator->count, sizeof(Compiled));
    evaluator->items[evaluator->count++] = (Compiled){value->statement, formula};
    return formula;
}

bool evaluator_apply(Evaluator *evaluator, const Value *value, VariableSet known,
                     const FormulaInput *input, int count, double *result)
{
    for (int k = 0; k < count; k++)
        result[k] = value->number;
    if (!value->statement)
        return !value->routine;
    const Formula *formula = compiled(evaluator, value);
    if (!formula)
        return false;
    evaluator->used |= formula_variables(formula);
    if (formula_table_period(formula) > 0)
        evaluator->period = formula_table_period(formula);
    if (formula_variables(formula) & ~known)
        return false;
    formula_evaluate(formula, input, (size_t)count, result);
    bool finite = true;
    for (int k = 0; k < count; k++)
        finite = finite && isfinite(result[k]);
    return finite;
}

double run_duration(const Settings *settings, double period)
{
    const double end = settings->end_time > 0 ? settings->end_time
                       : settings->fixed_step ? settings->step_count * settings->time_step
                                              : 0;
    return end > 0 ? end : period > 0 ? period : NAN;
}

/* The trial times are the multiples of the golden ratio, which fall in step with no cycle. The best
 * of them is then moved uphill by ever shorter steps. */
double time_of_peak(double (*size)(void *context, double time), void *context, double end)
{
    double best = end, largest = size(context, end), step = end / TRIAL_TIMES;
    for (int k = 0; k < TRIAL_TIMES + 2 * REFINEMENTS; k++) {
        const bool refining = k >= TRIAL_TIMES;
        const double time = refining ? fmin(end, fmax(0, best + (k % 2 ? step : -step)))
                                     : end * fmod(k * (sqrt(5) - 1) / 2, 1);
        const double value = size(context, time);
        if (value > largest) {
            largest = value;
            best = time;
        }
        step *= refining && k % 2 ? 0.7 : 1;
    }
    return best;
}
