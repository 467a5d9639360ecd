#include "hdf5/dataset.h"

#include "hdf5/parameters.h"

static const char UNREADABLE[] = "cannot read the dataset's properties";

typedef struct stage {
    int id;
    unsigned flags;
    size_t count;
    unsigned values[MOST_VALUES];
} stage;

static bool is_number(int type_class)
{
    return type_class == H5_INTEGER || type_class == H5_FLOAT || type_class == H5_BITFIELD;
}

/* If all of a compound's members have one type, as in h5py's complex numbers, that type, or -1. */
static h5_id only_member_type(const h5_host *host, h5_id compound)
{
    const int count = host->H5Tget_nmembers(compound);
    const h5_id first = count > 0 ? host->H5Tget_member_type(compound, 0) : -1;
    if (first < 0) {
        return -1;
    }
    bool are_alike = host->H5Tget_size(first) * (size_t)count == host->H5Tget_size(compound);
    for (int i = 1; are_alike && i < count; i++) {
        const h5_id member = host->H5Tget_member_type(compound, (unsigned)i);
        are_alike = member >= 0 && host->H5Tequal(first, member) > 0;
        if (member >= 0) {
            host->H5Tclose(member);
        }
    }
    if (!are_alike) {
        host->H5Tclose(first);
    }
    return are_alike ? first : -1;
}

/* The type of which this one is a row, for the caller to close, or -1. */
static h5_id inner_type(const h5_host *host, h5_id type)
{
    switch (host->H5Tget_class(type)) {
    case H5_ARRAY:
    case H5_COMPLEX:
    case H5_ENUM:
        return host->H5Tget_super(type);
    case H5_COMPOUND:
        return only_member_type(host, type);
    default:
        return -1;
    }
}

static void describe_element(parameters *self, const h5_host *host, h5_id outermost)
{
    for (h5_id type = outermost; type >= 0;) {
        const int type_class = host->H5Tget_class(type);
        const size_t width = host->H5Tget_size(type);
        if (type != outermost && width > 0) {
            parameters_add_axis(self, self->width / width);
        }
        self->width = (uint32_t)width;
        self->kind = type_class == H5_FLOAT  ? HUFF_ELEMENT_FLOAT
                     : is_number(type_class) ? HUFF_ELEMENT_INTEGER
                                             : HUFF_ELEMENT_RECORD;
        self->is_big_endian = is_number(type_class) && host->H5Tget_order(type) == H5_BIG_ENDIAN;
        const h5_id inner = inner_type(host, type);
        if (type != outermost) {
            host->H5Tclose(type);
        }
        type = inner;
    }
}

static bool describe_chunk(parameters *self, const h5_host *host, h5_id properties, h5_id type)
{
    uint64_t shape[H5_MAX_RANK];
    const int rank = host->H5Pget_chunk(properties, H5_MAX_RANK, shape);
    *self = (parameters){.size = host->H5Tget_size(type), .is_size_exact = true};
    if (rank < 0 || rank > H5_MAX_RANK || self->size == 0) {
        return false;
    }
    for (int axis = 0; axis < rank; axis++) {
        self->size *= shape[axis];
        parameters_add_axis(self, shape[axis]);
    }
    describe_element(self, host, type);
    return true;
}

/* Takes account of a filter that runs before this one. False means that HDF5 failed. */
static bool follow(parameters *self, const h5_host *host, h5_id properties, const stage *earlier)
{
    /* Scale-offset and the compressors add a little to what they cannot shrink. */
    enum { CHECKSUM_SIZE = 4, MOST_GROWTH = 4096 };
    if (earlier->id == H5_FILTER_FLETCHER32) {
        self->size += CHECKSUM_SIZE;
    } else if (earlier->id != H5_FILTER_SHUFFLE) {
        *self = (parameters){.size = 2 * self->size + MOST_GROWTH};
    } else if (self->width > 0) {
        /* Shuffling would hide the elements, and huff splits them into bytes itself. For elements
         * of one byte, the shuffle filter does nothing, in either direction. */
        const unsigned width = 1;
        return host->H5Pmodify_filter(properties, earlier->id, earlier->flags, 1, &width) >= 0;
    }
    return true;
}

static const char *store(parameters *self, const h5_host *host, h5_id properties, stage *own)
{
    self->level = own->count > 0 ? own->values[0] : 0;
    if (self->level > HUFF_LEVEL_BEST) {
        return "the level must be from 1 to 9, or 0 for the default";
    }
    own->count = parameters_write(self, own->values);
    return host->H5Pmodify_filter(properties, own->id, own->flags, own->count, own->values) < 0
               ? "cannot store the filter's parameters"
               : NULL;
}

const char *dataset_prepare(const h5_host *host, h5_id properties, h5_id type)
{
    parameters self;
    if (!describe_chunk(&self, host, properties, type)) {
        return UNREADABLE;
    }
    const int count = host->H5Pget_nfilters(properties);
    bool is_stored = false;
    for (int i = 0; i < count; i++) {
        stage next = {.count = MOST_VALUES};
        next.id = host->H5Pget_filter2(properties, (unsigned)i, &next.flags, &next.count,
                                       next.values, 0, NULL, NULL);
        if (next.id == FILTER_ID) {
            /* HDF5 can change the parameters only of the first filter with a given number. */
            const char *const fault =
                is_stored ? "the filter is named twice" : store(&self, host, properties, &next);
            if (fault != NULL) {
                return fault;
            }
            is_stored = true;
        } else if (next.id < 0 || (!is_stored && !follow(&self, host, properties, &next))) {
            return UNREADABLE;
        }
    }
    return is_stored ? NULL : UNREADABLE;
}
