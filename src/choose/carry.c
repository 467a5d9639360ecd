#include "choose/carry.h"

/* The place of the last leader up to this chunk. A file's start is seldom typical, so all lead
 * there. */
static size_t place_of(uint64_t number)
{
    const uint64_t leaders =
        number < CHUNKS_A_LEADER ? number : CHUNKS_A_LEADER - 1 + number / CHUNKS_A_LEADER;
    return (size_t)(leaders % RELAY_PLACES);
}

void huff_relay_init(plan_relay *relay)
{
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    relay->news = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
}

void huff_relay_destroy(plan_relay *relay)
{
    pthread_cond_destroy(&relay->news);
    pthread_mutex_destroy(&relay->lock);
}

relay_turn huff_turn_begin(plan_relay *relay, uint64_t number)
{
    const bool leads = is_leader(number);
    if (leads) {
        pthread_mutex_lock(&relay->lock);
        relay->places[place_of(number)].is_ready = false;
        pthread_mutex_unlock(&relay->lock);
    }
    return (relay_turn){relay, number, !leads};
}

void huff_turn_receive(const relay_turn *turn, carried_plan *plan)
{
    plan_relay *const relay = turn->relay;
    if (relay == NULL || turn->number % CHUNKS_A_FRESH_START == 0) {
        return;
    }
    const size_t place = place_of(turn->number - 1);
    pthread_mutex_lock(&relay->lock);
    while (!relay->places[place].is_ready) {
        pthread_cond_wait(&relay->news, &relay->lock);
    }
    *plan = relay->places[place].plan;
    pthread_mutex_unlock(&relay->lock);
}

void huff_turn_pass(relay_turn *turn, const carried_plan *plan)
{
    plan_relay *const relay = turn->relay;
    if (relay == NULL || turn->has_passed) {
        return;
    }
    turn->has_passed = true;
    const size_t place = place_of(turn->number);
    pthread_mutex_lock(&relay->lock);
    relay->places[place].plan = plan != NULL ? *plan : (carried_plan){0};
    relay->places[place].is_ready = true;
    pthread_cond_broadcast(&relay->news);
    pthread_mutex_unlock(&relay->lock);
}
