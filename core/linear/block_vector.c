#include "linear/block_vector.h"

#include <string.h>

#include "base/memory.h"
#include "base/validity.h"

static size_t size_with_scalars(const BlockLayout *layout)
{
    return layout->field_size + (size_t)(layout->scalar_count + LANES - 1) / LANES;
}

void block_layout_add_field(BlockLayout *layout, FieldBlock block)
{
    block.first = layout->field_size;
    block.size = restriction_field_size(block.restriction);
    layout->blocks = memory_grow(layout->blocks, (size_t)layout->block_count, sizeof block);
    layout->blocks[layout->block_count++] = block;
    layout->field_size += block.components * block.size;
    layout->size = size_with_scalars(layout);
}

void block_layout_add_scalars(BlockLayout *layout, int count)
{
    layout->scalar_count += count;
    layout->size = size_with_scalars(layout);
}

void block_layout_clear(BlockLayout *layout)
{
    free(layout->blocks);
    *layout = (BlockLayout){.comm = layout->comm};
}

BlockVector block_vector_view(const BlockLayout *layout, const Vec *values)
{
    return (BlockVector){layout, (Vec *)values, (double *)(values + layout->field_size)};
}

BlockVector block_vector_create(const BlockLayout *layout)
{
    const BlockVector vector = block_vector_view(layout, NEW_ARRAY(Vec, layout->size));
    ASSERT_VALID(block_vector_is_valid(vector));
    return vector;
}

void block_vector_destroy(BlockVector vector)
{
    free(vector.values);
}

void block_vector_parts(BlockVector vector, int block, int batch, Vec **parts)
{
    const FieldBlock *part = &vector.layout->blocks[block];
    for (int c = 0; c < MAX_COMPONENTS; c++)
        parts[c] = block_vector_field(vector, block, c < part->components ? c : 0) +
                   (size_t)batch * part->points;
}

void block_vector_zero(BlockVector vector)
{
    memset(vector.values, 0, vector.layout->size * sizeof(Vec));
}

void block_vector_copy(BlockVector from, BlockVector to)
{
    memcpy(to.values, from.values, from.layout->size * sizeof(Vec));
}

void block_vector_add(BlockVector x, double factor, BlockVector y, BlockVector out)
{
    for (size_t i = 0; i < x.layout->size; i++)
        out.values[i] = x.values[i] + factor * y.values[i];
}

void block_vector_sizes(BlockVector x, double *sizes)
{
    const BlockLayout *layout = x.layout;
    for (int b = 0; b < layout->block_count; b++) {
        const FieldBlock *block = &layout->blocks[b];
        Vec sum = {0};
        for (int c = 0; c < block->components; c++) {
            const Vec *values = block_vector_field(x, b, c);
            for (size_t i = 0; i < block->size; i++)
                sum += values[i] * values[i] * block->mass[i];
        }
        sizes[b] = vec_sum(sum);
    }
    comm_sum(layout->comm, sizes, layout->block_count);
    for (int b = 0; b < layout->block_count; b++)
        sizes[b] = sqrt(sizes[b]) * (1 / sqrt(layout->blocks[b].volume));
}

void block_vector_norms(BlockVector residual, double *norms)
{
    const BlockLayout *layout = residual.layout;
    for (int b = 0; b < layout->block_count; b++) {
        const FieldBlock *block = &layout->blocks[b];
        const InnerProduct *product = restriction_inner_product(block->restriction);
        Vec sum = {0};
        for (int c = 0; c < block->components; c++) {
            const Vec *values = block_vector_field(residual, b, c);
            for (size_t i = 0; i < block->size; i++)
                sum += inner_product_norm_term(product, i, values[i]);
        }
        norms[b] = vec_sum(sum);
    }
    comm_sum(layout->comm, norms, layout->block_count);
    for (int b = 0; b < layout->block_count; b++)
        norms[b] = inner_product_norm_of_sum(
            restriction_inner_product(layout->blocks[b].restriction), norms[b]);
}

static bool layout_is_valid(const BlockLayout *layout)
{
    size_t end = 0;
    for (int b = 0; b < layout->block_count; b++) {
        const FieldBlock *block = &layout->blocks[b];
        if (block->first != end || block->size != restriction_field_size(block->restriction) ||
            block->components < 1 || block->components > MAX_COMPONENTS)
            return false;
        end += block->components * block->size;
    }
    return layout->field_size == end && layout->scalar_count >= 0 &&
           layout->size == size_with_scalars(layout);
}

bool block_vector_is_valid(BlockVector vector)
{
    const BlockLayout *layout = vector.layout;
    if (comm_any(layout->comm,
                 !layout_is_valid(layout) ||
                     vector.scalars != (double *)(vector.values + layout->field_size)))
        return false;
    bool valid = true;
    for (int k = 0; k < (int)(layout->size - layout->field_size) * LANES; k++) {
        const double value = vector.scalars[k];
        valid &=
            k < layout->scalar_count ? !(comm_max_one(layout->comm, value) > value) : value == 0;
    }
    return !comm_any(layout->comm, !valid);
}
