/* The amplitude spectrum of a history: a sine of amplitude a gives a peak of height a. */
#ifndef LOBATTO_POSTNEK_PLOTS_SPECTRUM_H
#define LOBATTO_POSTNEK_PLOTS_SPECTRUM_H

#include "postnek/plots/chart.h"

/* Turns the chart of a history into that of its spectrum. */
bool chart_to_spectrum(Chart *chart, Error *error);

#endif
