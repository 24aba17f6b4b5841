#include "postnek/plots/figure_store.h"

#include "base/memory.h"

void held_curve_destroy(HeldCurve *curve)
{
    if (!curve)
        return;
    for (int a = 0; a < 2; a++) {
        free(curve->values[a]);
        free(curve->errors[a]);
    }
    formula_destroy(curve->formula);
    free(curve->script);
    free(curve);
}

FigureStore *figure_store_create(void)
{
    FigureStore *store = NEW(FigureStore);
    store->zoom = 1;
    return store;
}

void figure_store_destroy(FigureStore *store)
{
    if (!store)
        return;
    for (int k = 0; k < store->curve_count; k++)
        held_curve_destroy(store->curves[k]);
    free(store->curves);
    string_list_clear(&store->scripts);
    free(store);
}

const HeldCurve *figure_store_curve(FigureStore *store, HeldCurve *curve)
{
    store->curves = memory_grow(store->curves, (size_t)store->curve_count, sizeof(HeldCurve *));
    store->curves[store->curve_count++] = curve;
    return curve;
}

const char *figure_store_script(FigureStore *store, char *script)
{
    string_list_add(&store->scripts, script);
    return script;
}
