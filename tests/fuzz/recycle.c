/*
 * Keeps large blocks for reuse, through the linker's --wrap. Every input gets new contexts, and
 * AddressSanitizer would spend far longer mapping their memory than the job spends in it.
 */
#define _DEFAULT_SOURCE
#include <pthread.h>
#include <sanitizer/allocator_interface.h>
#include <sanitizer/asan_interface.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LARGE = 128 * 1024, SPARES = 32, JUNK = 0xBE };

void *__real_malloc(size_t size);
void __real_free(void *memory);
void *__wrap_malloc(size_t size);
void __wrap_free(void *memory);

typedef struct spare_block {
    void *memory; /* Poisoned, so that a use after free is still caught. */
    size_t size;
} spare_block;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* Guards the next two. */
static spare_block spares[SPARES];
static size_t place;

static void *take_spare(size_t size)
{
    void *memory = NULL;
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < SPARES && memory == NULL; i++) {
        if (spares[i].size == size) {
            memory = spares[i].memory;
            spares[i] = (spare_block){0};
        }
    }
    pthread_mutex_unlock(&lock);
    return memory;
}

/* A context has megabytes that a small job never touches. Those pages hold nothing to hide. */
static void fill_used_pages(uint8_t *memory, size_t size)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t done = (0 - (uintptr_t)memory) % page;
    memset(memory, JUNK, done);
    while (size - done >= page) {
        unsigned char in_use[1024];
        const size_t left = (size - done) / page;
        const size_t pages = left < sizeof in_use ? left : sizeof in_use;
        const int failed = mincore(memory + done, pages * page, in_use);
        for (size_t i = 0; i < pages; i++, done += page) {
            if (failed != 0 || (in_use[i] & 1) != 0) {
                memset(memory + done, JUNK, page);
            }
        }
    }
    memset(memory + done, JUNK, size - done);
}

void *__wrap_malloc(size_t size)
{
    void *const memory = size >= LARGE ? take_spare(size) : NULL;
    if (memory == NULL) {
        return __real_malloc(size);
    }
    /* What the last job left could pass for this one's result. */
    __asan_unpoison_memory_region(memory, size);
    fill_used_pages(memory, size);
    return memory;
}

void __wrap_free(void *memory)
{
    const size_t size = memory == NULL ? 0 : __sanitizer_get_allocated_size(memory);
    if (size < LARGE) {
        __real_free(memory);
        return;
    }
    (void)*(volatile char *)memory; /* Catches a second free. */
    __asan_poison_memory_region(memory, size);
    pthread_mutex_lock(&lock);
    /* An empty place if there is one, or else each in turn. */
    for (size_t tried = 0; tried <= SPARES && spares[place].memory != NULL; tried++) {
        place = (place + 1) % SPARES;
    }
    __real_free(spares[place].memory);
    spares[place] = (spare_block){memory, size};
    pthread_mutex_unlock(&lock);
}
