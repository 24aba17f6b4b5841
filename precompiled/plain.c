#include "precompiled/kernels.h"

void plain_contract(const double *matrix, int rows, int columns, int inner, int outer,
                    const Vec *in, Vec *out)
{
    for (int block = 0; block < outer; block++, in += columns * inner, out += rows * inner) {
        for (int i = 0; i < rows; i++) {
            for (int line = 0; line < inner; line++) {
                Vec sum = {0};
                for (int j = 0; j < columns; j++)
                    sum += matrix[i * columns + j] * in[j * inner + line];
                out[i * inner + line] = sum;
            }
        }
    }
}
