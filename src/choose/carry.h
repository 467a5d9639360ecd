/*
 * Carrying a plan from chunk to chunk, in a way that does not depend on the threads. Every few
 * chunks, one is a leader: what it chooses is offered to those after it, up to and including the
 * next leader. They wait for that choice, but not for its coding.
 */
#ifndef HUFF_CHOOSE_CARRY_H
#define HUFF_CHOOSE_CARRY_H

#include <pthread.h>

#include "choose/bid.h"

enum {
    /* Fewer would make threads queue behind the leaders, and more would repeat failed searches. */
    CHUNKS_A_LEADER = 4,
    /* A plan whose estimate stays put may still have been overtaken, so none is carried further. */
    CHUNKS_A_FRESH_START = 32,
    /* Each thread has at most two chunks under way. */
    RELAY_PLACES = 2 * HUFF_MAX_THREADS / CHUNKS_A_LEADER + CHUNKS_A_LEADER + 1
};

static inline bool is_leader(uint64_t number)
{
    return number < CHUNKS_A_LEADER || number % CHUNKS_A_LEADER == 0;
}

/* One encoder's. The lock guards the rest. */
typedef struct plan_relay {
    pthread_mutex_t lock;
    pthread_cond_t news;
    struct {
        bool is_ready;
        carried_plan plan;
    } places[RELAY_PLACES];
} plan_relay;

/* One chunk's part in it. With a NULL relay, nothing is offered or passed on. */
typedef struct relay_turn {
    plan_relay *relay;
    uint64_t number; /* Of the chunk in its frame. */
    bool has_passed;
} relay_turn;

void huff_relay_init(plan_relay *relay);
void huff_relay_destroy(plan_relay *relay);

/* Turns are begun in order. Each must then pass something on, or later ones wait for ever. */
relay_turn huff_turn_begin(plan_relay *relay, uint64_t number);

/* Waits for the last leader's plan. If there is none, or it is time to start afresh, does nothing.
 */
void huff_turn_receive(const relay_turn *turn, carried_plan *plan);

/* Only a leader's first call counts. NULL passes on no plan. */
void huff_turn_pass(relay_turn *turn, const carried_plan *plan);

#endif
