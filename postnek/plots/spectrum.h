/* The amplitude spectrum of a history. */
#ifndef LOBATTO_POSTNEK_PLOTS_SPECTRUM_H
#define LOBATTO_POSTNEK_PLOTS_SPECTRUM_H

#include "postnek/plots/chart.h"

/* Replaces a history by its spectrum, and sets the result to the peak's frequency. */
bool chart_to_spectrum(Chart *chart, Error *error);

/* Whether a formula is for a spectrum, because it has the name `frequency`. */
bool spectrum_takes(const char *against);

/* Puts a formula of the frequency, such as a Strouhal number, along x. */
bool spectrum_put_against(const Post *post, const char *against, Chart *chart, Error *error);

#endif
