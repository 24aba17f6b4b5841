#include "base/binary_number.h"

#include <math.h>
#include <stdint.h>

double number_from_bytes(const void *bytes, int size, char kind, bool swapped)
{
    union {
        unsigned char bytes[8];
        double f8;
        float f4;
        int64_t i8;
        int32_t i4;
        int16_t i2;
        int8_t i1;
    } value = {{0}};
    for (int k = 0; k < size; k++)
        value.bytes[k] = ((const unsigned char *)bytes)[swapped ? size - 1 - k : k];
    if (kind == 'f')
        return size == 8 ? value.f8 : value.f4;
    const double number = size == 8   ? (double)value.i8
                          : size == 4 ? value.i4
                          : size == 2 ? value.i2
                                      : value.i1;
    return kind == 'u' && number < 0 ? number + ldexp(1, 8 * size) : number;
}

bool byte_order_from_mark(const void *mark, bool *swapped)
{
    for (int turn = 0; turn < 2; turn++) {
        *swapped = turn == 1;
        if (fabs(number_from_bytes(mark, sizeof(float), 'f', *swapped) - BYTE_ORDER_MARK) < 1e-4)
            return true;
    }
    return false;
}
