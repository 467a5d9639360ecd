#include "store/staging.h"

#include "store/likeness.h"
#include "store/rehearsal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct staged_file {
    int fd;
    int error;
    object *made;
    bool is_long;
} staged_file;

static int write_piece(void *context, const void *data, size_t size)
{
    staged_file *const file = context;
    file->made->name.check = huff_checksum(file->made->name.check, data, size);
    file->made->stored += size;
    file->error = write_all(file->fd, data, size) ? 0 : errno;
    return file->error == 0 ? 0 : -1;
}

static huff_status run_encoder(session *store, const chain *beneath, const coding_input *input,
                               staged_file *file, huff_base_fault *fault)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.level = store->call->level;
    options.threads = store->call->threads;
    options.base = beneath->base;
    options.long_mode = file->is_long;
    huff_encoder *own = NULL;
    huff_encoder **const encoder =
        options.base != NULL || options.long_mode != 0 ? &own : &store->encoder;
    huff_status status = options.base != NULL ? huff_base_prepare(options.base, fault) : HUFF_OK;
    if (status == HUFF_OK && *encoder == NULL) {
        status = huff_encoder_create(encoder, &options);
    }
    if (status == HUFF_OK) {
        status = huff_encode_stream(*encoder, &input->source, &(huff_sink){file, write_piece});
        *fault = huff_encoder_base_fault(*encoder);
    }
    huff_encoder_free(own);
    return status;
}

static bool encode(session *store, const chain *beneath, const coding_input *input, bool is_long,
                   object *made)
{
    made->staged = ++store->staged;
    made->stored = 0;
    made->name.check = 0;
    staged_file file = {session_open_file(store, IN_TMP, staged_name(made->staged).text,
                                          O_WRONLY | O_CREAT | O_EXCL),
                        0, made, is_long};
    if (file.fd < 0) {
        return fail_system(store, store->call->path, "write");
    }
    huff_base_fault fault = {.part = HUFF_NO_PART};
    const huff_status status = run_encoder(store, beneath, input, &file, &fault);
    if (close_after(file.fd, status == HUFF_OK)) {
        return true;
    }
    if (status == HUFF_OK || status == HUFF_ERROR_WRITE) {
        errno = status == HUFF_OK ? errno : file.error;
        return fail_system(store, store->call->path, "write");
    }
    if (status == HUFF_ERROR_INPUT_CHANGED) {
        return refuse(store, ESTALE, input->subject, "changed while it was read");
    }
    return status == HUFF_ERROR_READ ? input->explain(input)
                                     : chain_fail(beneath, store, status, fault, input->subject);
}

static void discard(session *store, object *made)
{
    session_unmark(store, staged_name(made->staged).text);
    made->staged = 0;
}

void stager_free(stager *state)
{
    spot_index_free(&state->index);
    chain_close(&state->beneath);
}

static bool open_bases(catalog *all, stager *state, const base_choice *choice, uint32_t flags)
{
    if (state->beneath.base != NULL && flags == state->flags &&
        choice->count == state->latest.count &&
        memcmp(choice->bases, state->latest.bases, choice->count * sizeof *choice->bases) == 0) {
        return true;
    }
    chain_close(&state->beneath);
    state->latest = *choice;
    state->flags = flags;
    return chain_open(&state->beneath, all, choice->bases, choice->count, flags);
}

static bool stage_against(catalog *all, stager *state, const base_choice *choice, bool is_long,
                          const coding_input *input, object *made, lineage *from)
{
    *from = (lineage){0};
    /* Landmarks take expanding the whole base, and the next checkpoint of a run needs none. */
    const object *const only = choice->count == 1 ? &all->objects[choice->bases[0]] : NULL;
    const uint32_t flags = only != NULL && only->name.id.size == made->name.id.size &&
                                   likeness_is_aligned(&made->sketch, &only->sketch)
                               ? HUFF_PART_ALIGNED
                               : 0;
    bool is_done = open_bases(all, state, choice, flags) &&
                   encode(all->store, &state->beneath, input, is_long, made);
    /* Verifying a recoded object opens its bases too, so many are not held twice. */
    if (!is_done || state->beneath.count > MOST_CHAINED / 4) {
        chain_close(&state->beneath);
    }
    /* The headers give the bases that were used, and show that the content is what was expected. */
    is_done = is_done && (!can_have_base(made) || object_study(all, made, from));
    if (is_done && made->is_garbled) {
        is_done = refuse(all->store, ESTALE, input->subject, "changed while it was read");
    }
    made->is_studied = true;
    return is_done;
}

/* Rules out the bases that have proved too dear, and any that would if they were read as often. */
static void expect_less(base_request *request, const object *made, const lineage *from)
{
    const double own = (double)made->stored / (double)made->name.id.size;
    request->least_load = own;
    request->scatter = (from->cost.load - own) / lineage_load_beneath(request->lineages, from);
}

bool stage_object(catalog *all, stager *state, base_request request, const coding_input *input,
                  object *made, lineage *from)
{
    request.content = made;
    enum { MOST_REFUSALS = 3 };
    bool is_long = made->is_sketched && made->sketch.distinct < WHOLE_SHARE * 0.995;
    for (size_t refusals = 0;;) {
        base_choice choice;
        if (!choose_bases(&choice, &state->index, &request)) {
            return false;
        }
        const bool is_coded = stage_against(all, state, &choice, is_long, input, made, from) &&
                              rehearse(&from->cost, all, request.objects, made);
        if (is_coded && (from->cost.load <= MOST_LOAD || (from->base_count == 0 && !is_long))) {
            return true;
        }
        discard(all->store, made);
        if (!is_coded) {
            if (choice.count == 0 || !failed_on_damage(all->store) || request.named_only) {
                return false;
            }
            excuse_failure(all->store, "nothing is shared with it; run 'huff-store check'");
            request.before = 0;
        } else if (from->base_count == 0) {
            is_long = false; /* Its own repeats are too scattered. */
        } else if (++refusals < MOST_REFUSALS) {
            expect_less(&request, made, from);
        } else {
            request.before = 0;
        }
    }
}

static bool sync_one(const catalog *all, const object *one)
{
    const int fd = object_open(all, one);
    return fd >= 0 && (close_after(fd, sync_file(fd)) ||
                       fail_system(all->store, all->store->call->path, "sync"));
}

/* Syncing a whole file system waits for everybody's writes, but is far quicker for many files. */
static bool sync_staged(const catalog *all)
{
    enum { MANY = 64 };
    size_t count = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        count += all->objects[i].staged != 0;
    }
    if (count >= MANY) {
        if (sync_file_system(all->store->folders[IN_TMP])) {
            return true;
        }
        if (errno != EACCES && errno != ENOSYS) {
            return fail_system(all->store, all->store->call->path, "sync");
        }
    }
    for (uint32_t i = 0; i < all->count; i++) {
        if (all->objects[i].staged != 0 && !sync_one(all, &all->objects[i])) {
            return false;
        }
    }
    return true;
}

bool publish_objects(cache *notes)
{
    catalog *const all = notes->all;
    session *const store = all->store;
    if (!sync_staged(all)) {
        return false;
    }
    for (uint32_t i = 0; i < all->count; i++) {
        object *const one = &all->objects[i];
        if (one->staged != 0) {
            const file_name name = name_of(&one->name);
            if (renameat(store->folders[IN_TMP], staged_name(one->staged).text,
                         store->folders[IN_OBJECTS], name.text) != 0) {
                return fail_inside(store, IN_OBJECTS, name.text, "write");
            }
            one->staged = 0;
            cache_add_lineage(notes, i);
        }
    }
    return session_sync(store, IN_OBJECTS);
}

bool discard_staged(session *store)
{
    folder_listing listing;
    bool is_done = session_list(store, IN_TMP, &listing);
    for (size_t i = 0; is_done && i < listing.count; i++) {
        const char *const name = listing.children[i]->d_name;
        is_done = strncmp(name, STAGED_PREFIX, sizeof STAGED_PREFIX - 1) != 0 ||
                  session_unlink(store, IN_TMP, name);
    }
    folder_listing_free(&listing);
    return is_done;
}
