/*
 * The HDF5 library that called the plugin.
 *
 * One process may hold several, as when it imports both h5py and netCDF4, and an identifier means
 * something only to the library that made it. So the plugin links to none, and looks up the few
 * functions that it needs in its caller. That also lets one build, made without HDF5's headers,
 * serve every release from 1.10 on. The declarations here restate their stable, public ABI.
 */
#ifndef HUFF_HDF5_HOST_H
#define HUFF_HDF5_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef int64_t h5_id;

enum { H5_PLUGIN_FILTER = 0, H5_FILTER_CLASS_VERSION = 1 };
enum { H5_FILTER_SHUFFLE = 2, H5_FILTER_FLETCHER32 = 3 };
enum { H5_FLAG_REVERSE = 0x100 };
enum { H5_INTEGER = 0, H5_FLOAT = 1, H5_BITFIELD = 4, H5_COMPOUND = 6, H5_ENUM = 8 };
enum { H5_ARRAY = 10, H5_COMPLEX = 11 };
enum { H5_BIG_ENDIAN = 1, H5_MAX_RANK = 32 };

/* H5Z_class2_t */
typedef struct h5_filter_class {
    int version;
    int id;
    unsigned can_encode;
    unsigned can_decode;
    const char *name;
    int (*can_apply)(h5_id properties, h5_id type, h5_id space);
    int (*set_local)(h5_id properties, h5_id type, h5_id space);
    size_t (*filter)(unsigned flags, size_t count, const unsigned values[], size_t size,
                     size_t *capacity, void **buffer);
} h5_filter_class;

typedef struct h5_host {
    int (*H5get_libversion)(unsigned *major, unsigned *minor, unsigned *release);
    h5_id (*H5Ecreate_stack)(void);
    int (*H5Eset_current_stack)(h5_id stack);
    int (*H5Epush2)(h5_id stack, const char *file, const char *function, unsigned line,
                    h5_id error_class, h5_id major, h5_id minor, const char *format, ...);
    int (*H5Pget_chunk)(h5_id properties, int most_axes, uint64_t shape[]);
    int (*H5Pget_nfilters)(h5_id properties);
    int (*H5Pget_filter2)(h5_id properties, unsigned index, unsigned *flags, size_t *count,
                          unsigned values[], size_t name_size, char name[], unsigned *config);
    int (*H5Pmodify_filter)(h5_id properties, int id, unsigned flags, size_t count,
                            const unsigned values[]);
    int (*H5Tclose)(h5_id type);
    int (*H5Tequal)(h5_id a, h5_id b);
    int (*H5Tget_class)(h5_id type);
    h5_id (*H5Tget_member_type)(h5_id type, unsigned index);
    int (*H5Tget_nmembers)(h5_id type);
    int (*H5Tget_order)(h5_id type);
    size_t (*H5Tget_size)(h5_id type);
    h5_id (*H5Tget_super)(h5_id type);
    const h5_id *H5E_ERR_CLS_g;
    const h5_id *H5E_PLINE_g;
    const h5_id *H5E_CANTFILTER_g;
} h5_host;

/* In a function that HDF5 calls: an address in that HDF5. */
#define H5_CALLER() __builtin_return_address(0)

/* Fails for a release before 1.10, and for a program that holds HDF5 but does not export it. */
bool host_find(h5_host *host, const void *caller);

/* Puts the cause of a failure on the caller's stack of errors, or failing that, on stderr. */
void host_report(const void *caller, const char *cause);

#endif
