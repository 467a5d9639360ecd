#include "hdf5/host.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#define SYMBOL(name) #name, offsetof(h5_host, name)

static const struct {
    const char *name;
    size_t offset;
} SYMBOLS[] = {
    {SYMBOL(H5get_libversion)}, {SYMBOL(H5Ecreate_stack)},  {SYMBOL(H5Eset_current_stack)},
    {SYMBOL(H5Epush2)},         {SYMBOL(H5Pget_chunk)},     {SYMBOL(H5Pget_nfilters)},
    {SYMBOL(H5Pget_filter2)},   {SYMBOL(H5Pmodify_filter)}, {SYMBOL(H5Tclose)},
    {SYMBOL(H5Tequal)},         {SYMBOL(H5Tget_class)},     {SYMBOL(H5Tget_member_type)},
    {SYMBOL(H5Tget_nmembers)},  {SYMBOL(H5Tget_order)},     {SYMBOL(H5Tget_size)},
    {SYMBOL(H5Tget_super)},     {SYMBOL(H5E_ERR_CLS_g)},    {SYMBOL(H5E_PLINE_g)},
    {SYMBOL(H5E_CANTFILTER_g)},
};
_Static_assert(sizeof SYMBOLS / sizeof *SYMBOLS * sizeof(void *) == sizeof(h5_host),
               "every field of the host is looked up");

/* Takes over `library`, which stays loaded, since it is running. */
static bool look_up(h5_host *host, void *library)
{
    if (library == NULL) {
        return false;
    }
    bool has_all = true;
    for (size_t i = 0; has_all && i < sizeof SYMBOLS / sizeof *SYMBOLS; i++) {
        void *const address = dlsym(library, SYMBOLS[i].name);
        memcpy((char *)host + SYMBOLS[i].offset, &address, sizeof address);
        has_all = address != NULL;
    }
    dlclose(library);
    return has_all;
}

bool host_find(h5_host *host, const void *caller)
{
    Dl_info place;
    if (dladdr(caller, &place) == 0) {
        return false;
    }
    /* The program itself cannot be opened by its name. */
    void *const library = dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (!look_up(host, library != NULL ? library : dlopen(NULL, RTLD_LAZY))) {
        return false;
    }
    unsigned major = 0;
    unsigned minor = 0;
    unsigned release = 0;
    return host->H5get_libversion(&major, &minor, &release) >= 0 && (major > 1 || minor >= 10);
}

void host_report(const void *caller, const char *cause)
{
    /* Newer releases drop what a filter pushes on the current stack, but let it replace that. */
    h5_host host;
    const h5_id stack = host_find(&host, caller) ? host.H5Ecreate_stack() : -1;
    if (stack < 0) {
        (void)fprintf(stderr, "huff: %s\n", cause);
        return;
    }
    host.H5Epush2(stack, "libh5huff", "huff", 0, *host.H5E_ERR_CLS_g, *host.H5E_PLINE_g,
                  *host.H5E_CANTFILTER_g, "huff: %s", cause);
    host.H5Eset_current_stack(stack); /* It closes the stack. */
}
