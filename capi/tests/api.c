// Every function of the library, rightly and wrongly used. `verification/run capi` runs it.

#include <math.h>
#include <pleach.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int checks;

static void expect(bool holds, int line, const char* text) {
    checks++;
    if (!holds) {
        fprintf(stderr, "line %d: %s; the last error: %s\n", line, text, pleach_last_error());
        exit(1);
    }
}

#define EXPECT(condition) expect(condition, __LINE__, #condition)
#define OK(call) EXPECT((call) == PLEACH_STATUS_OK)
#define FAILS(call, status, words)                                                                 \
    EXPECT((call) == (status) && strstr(pleach_last_error(), words) != NULL)

// Take one to three sticks; whoever takes the last one wins. The context says how the rules break
// once fewer than 15 are left.
typedef struct {
    int sticks, mover;
} Nim;

typedef enum { SOUND, STRANGE_PLAYER, NO_MOVES, TOO_MANY_MOVES, NO_REWARD } Fault;

// Its codes need all 32 bits, and are not listed in order.
static uint32_t taking(int sticks) { return UINT32_MAX - (uint32_t)sticks; }

static bool has(Fault fault, const Nim* nim, const void* context) {
    return context && *(const Fault*)context == fault && nim->sticks < 15;
}

static int32_t nim_turn(const void* state, void* context) {
    const Nim* nim = state;
    return has(STRANGE_PLAYER, nim, context) ? 2 : nim->sticks ? nim->mover : PLEACH_OVER;
}

static size_t nim_moves(const void* state, uint32_t* moves, void* context) {
    const Nim* nim = state;
    int count = nim->sticks < 3 ? nim->sticks : 3;
    for (int i = 0; i < count; i++)
        moves[i] = taking(i + 1);
    return has(NO_MOVES, nim, context) ? 0 : has(TOO_MANY_MOVES, nim, context) ? 4 : (size_t)count;
}

static void nim_play(void* state, uint32_t move, void* context) {
    (void)context;
    Nim* nim = state;
    *nim = (Nim){nim->sticks - (int)(UINT32_MAX - move), 1 - nim->mover};
}

static void nim_rewards(const void* state, float* rewards, void* context) {
    const Nim* nim = state;
    rewards[nim->mover] = nim->sticks % 4 ? 1 : 0;
    if (!has(NO_REWARD, nim, context))
        rewards[1 - nim->mover] = 1 - rewards[nim->mover];
}

static void nim_estimate(void* state, uint64_t seed, float* rewards, void* context) {
    (void)seed;
    nim_rewards(state, rewards, context);
}

static const PleachGame NIM = {.size = sizeof NIM,
                               .state_size = sizeof(Nim),
                               .players = 2,
                               .max_moves = 3,
                               .max_reward = 1,
                               .turn = nim_turn,
                               .legal_moves = nim_moves,
                               .play = nim_play,
                               .rewards = nim_rewards};

static PleachOptions defaults(void) {
    PleachOptions options;
    OK(pleach_options_init(&options, sizeof options));
    return options;
}

static PleachTree* nim_tree(const PleachGame* game, int sticks, PleachOptions options) {
    PleachTree* tree;
    OK(pleach_tree_new(game, &(Nim){sticks, 0}, &options, 1U << 20U, &tree));
    return tree;
}

static PleachNode root(const PleachTree* tree) {
    PleachNode node;
    OK(pleach_node(tree, NULL, 0, &node));
    return node;
}

static uint32_t best(const PleachTree* tree) {
    uint32_t move;
    OK(pleach_best_move(tree, &move));
    return move;
}

static PleachStop searched(const PleachTree* tree, uint64_t playouts, double seconds) {
    PleachStop stop;
    OK(pleach_search(tree, playouts, seconds, NULL, NULL, &stop));
    return stop;
}

static void* search_5001(void* tree) {
    return pleach_search(tree, 5001, INFINITY, NULL, NULL, NULL) == PLEACH_STATUS_OK ? tree : NULL;
}

static void threads_share_the_callers_memory(void) {
    // Valgrind sees any word that is read before it is written, or lies past the end.
    void* memory = malloc(24 * 300 + 7);
    PleachTree* tree;
    OK(pleach_tree_new_in(&NIM, &(Nim){10, 0}, NULL, memory, 24 * 300 + 7, &tree));
    pthread_t threads[4];
    for (int i = 0; i < 4; i++)
        EXPECT(pthread_create(&threads[i], NULL, search_5001, tree) == 0);
    for (int i = 0; i < 4; i++) {
        void* result;
        EXPECT(pthread_join(threads[i], &result) == 0 && result == tree);
    }
    EXPECT(root(tree).visits == 20004 && best(tree) == taking(2));

    PleachNode children[3];
    size_t count, nodes, capacity;
    FAILS(pleach_children(tree, NULL, 0, children, 2, &count), PLEACH_STATUS_TOO_SMALL,
          "3 children");
    EXPECT(count == 3);
    OK(pleach_children(tree, NULL, 0, children, 3, &count));
    EXPECT(children[0].last_move == taking(2) && children[0].value > 0.7 &&
           isnan(children[0].prior));
    EXPECT(children[0].visits + children[1].visits + children[2].visits == 20004);

    uint32_t path[] = {taking(2), 7};
    FAILS(pleach_node(tree, path, 2, children), PLEACH_STATUS_BAD_ARGUMENT, "index 1");
    FAILS(pleach_advance(tree, path, 2), PLEACH_STATUS_BAD_ARGUMENT,
          "index 1 of the path is not legal");
    EXPECT(root(tree).visits == 20004);
    OK(pleach_advance(tree, path, 1));
    EXPECT(root(tree).visits > children[0].visits / 2 && root(tree).value < 0.3);
    OK(pleach_prune(tree, 0));
    OK(pleach_tree_size(tree, &nodes, &capacity));
    EXPECT(nodes == 4 && capacity == 300);
    uint64_t clamped = 1;
    OK(pleach_clamped_rewards(tree, &clamped));
    EXPECT(clamped == 0);
    OK(pleach_restart(tree, &(Nim){0, 0}));
    EXPECT(searched(tree, 10, INFINITY) == PLEACH_STOP_GAME_OVER);
    FAILS(pleach_best_move(tree, path), PLEACH_STATUS_NO_MOVE, "over");
    FAILS(pleach_set_root_priors(tree, NULL, 0), PLEACH_STATUS_NO_MOVE, "over");
    OK(pleach_tree_free(tree));
    free(memory);
}

static bool at_the_third_time(void* asked) { return ++*(int*)asked == 3; }

static void searches_end_for_each_reason(void) {
    PleachOptions options = defaults();
    options.solver = true;
    PleachTree* tree = nim_tree(&NIM, 9, options);
    EXPECT(searched(tree, 0, INFINITY) == PLEACH_STOP_PLAYOUTS && isnan(root(tree).value));
    EXPECT(searched(tree, UINT64_MAX, 0) == PLEACH_STOP_TIME && best(tree) >= taking(3));
    int asked = 0;
    PleachStop stop;
    OK(pleach_search(tree, UINT64_MAX, INFINITY, at_the_third_time, &asked, &stop));
    EXPECT(stop == PLEACH_STOP_INTERRUPT && root(tree).visits == 2);
    EXPECT(searched(tree, UINT64_MAX, INFINITY) == PLEACH_STOP_SOLVED);
    uint32_t drawn;
    OK(pleach_sample_move(tree, 100, &drawn));
    EXPECT(root(tree).proof == PLEACH_PROOF_WIN && best(tree) == taking(1) && drawn == taking(1));
    FAILS(pleach_sample_move(tree, -1, &drawn), PLEACH_STATUS_BAD_ARGUMENT, "temperature");
    FAILS(pleach_search(tree, 1, NAN, NULL, NULL, NULL), PLEACH_STATUS_BAD_ARGUMENT, "seconds");
    OK(pleach_tree_free(tree));
}

static void the_games_own_playout_is_used(void) {
    PleachGame game = NIM;
    game.playout = nim_estimate;
    PleachTree* tree = nim_tree(&game, 1003, defaults());
    searched(tree, 3, INFINITY);
    PleachNode children[3];
    size_t count;
    OK(pleach_children(tree, NULL, 0, children, 3, &count));
    EXPECT(children[0].last_move == taking(3) && children[0].value == 1 && children[1].value == 0);
    OK(pleach_tree_free(tree));
}

// Player 2 takes 30 points (state 1), or gambles (2) on 100 (3) against nothing (4), at 9 to 1.
static int32_t gamble_turn(const void* state, void* context) {
    (void)context;
    return *(const char*)state == 0 ? 2 : *(const char*)state == 2 ? PLEACH_CHANCE : PLEACH_OVER;
}

static size_t gamble_moves(const void* state, uint32_t* moves, void* context) {
    (void)context;
    moves[0] = (uint32_t)*(const char*)state + 1;
    moves[1] = moves[0] + 1;
    return 2;
}

static void gamble_play(void* state, uint32_t move, void* context) {
    (void)context;
    *(char*)state = (char)move;
}

static void gamble_rewards(const void* state, float* rewards, void* context) {
    (void)context;
    rewards[2] = *(const char*)state == 1 ? 30.0f : *(const char*)state == 3 ? 100.0f : 0.0f;
    rewards[0] = rewards[1] = 100 - rewards[2];
}

static float gamble_weight(const void* state, uint32_t outcome, void* context) {
    (void)state, (void)context;
    return outcome == 3 ? 9 : 1;
}

static void a_third_player_takes_a_good_gamble(void) {
    const PleachGame game = {.size = sizeof game,
                             .state_size = 1,
                             .players = 3,
                             .max_moves = 2,
                             .max_reward = 100,
                             .turn = gamble_turn,
                             .legal_moves = gamble_moves,
                             .play = gamble_play,
                             .rewards = gamble_rewards,
                             .chance_weight = gamble_weight};
    PleachTree* tree;
    OK(pleach_tree_new(&game, &(char){0}, NULL, 1000, &tree));
    searched(tree, 10000, INFINITY);
    uint32_t move = best(tree);
    PleachNode node;
    OK(pleach_node(tree, &move, 1, &node));
    EXPECT(move == 2 && fabs(node.value - 90) < 1.5);
    OK(pleach_advance(tree, &move, 1));
    FAILS(pleach_best_move(tree, &move), PLEACH_STATUS_NO_MOVE, "chance");
    OK(pleach_tree_free(tree));
}

static void answer_all(PleachBatch* batch, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const void* state;
        float rewards[2];
        OK(pleach_batch_state(batch, i, &state));
        nim_rewards(state, rewards, NULL);
        OK(pleach_batch_answer(batch, i, rewards, (float[]){1, 2, 5}, 3));
    }
}

static void batches_take_an_evaluators_answers(void) {
    PleachOptions options = defaults();
    options.policy = PLEACH_PUCT;
    PleachTree* tree = nim_tree(&NIM, 1001, options);
    OK(pleach_set_root_priors(tree, (float[]){1, 1, 2}, 3));
    PleachBatch* batch;
    OK(pleach_batch_new(tree, &batch));
    FAILS(pleach_tree_free(tree), PLEACH_STATUS_BUSY, "batch");
    FAILS(pleach_prune(tree, 0), PLEACH_STATUS_BUSY, "batch");

    size_t count, answered = 0;
    PleachStop stop;
    for (; answered < 500; answered += count) {
        OK(pleach_batch_gather(batch, 16, &count, &stop));
        answer_all(batch, count);
        OK(pleach_batch_backup(batch));
    }
    EXPECT(count == 16 && stop == PLEACH_STOP_NONE && root(tree).visits == answered);
    PleachNode node;
    OK(pleach_node(tree, (uint32_t[]){taking(3)}, 1, &node));
    EXPECT(node.prior == 0.5f);
    // Of the two moves with equal priors, the one that wins gets the visits.
    PleachNode other;
    OK(pleach_node(tree, (uint32_t[]){taking(1)}, 1, &node));
    OK(pleach_node(tree, (uint32_t[]){taking(2)}, 1, &other));
    EXPECT(node.prior == other.prior && node.visits > other.visits && node.value > other.value);
    OK(pleach_node(tree, (uint32_t[]){taking(1), taking(3)}, 2, &node));
    EXPECT(node.prior == 0.625f);

    const float draw[] = {0.5f, 0.5f};
    const void* state;
    OK(pleach_batch_gather(batch, 4, &count, NULL));
    FAILS(pleach_batch_state(batch, 4, &state), PLEACH_STATUS_BAD_ARGUMENT, "no leaf 4");
    FAILS(pleach_batch_answer(batch, 4, draw, NULL, 0), PLEACH_STATUS_BAD_ARGUMENT, "no leaf 4");
    FAILS(pleach_batch_answer(batch, 0, NULL, NULL, 0), PLEACH_STATUS_NULL, "rewards");
    FAILS(pleach_batch_answer(batch, 0, draw, NULL, 3), PLEACH_STATUS_NULL, "priors");
    FAILS(pleach_batch_answer(batch, 0, draw, draw, 2), PLEACH_STATUS_TOO_SMALL,
          "2 priors for 3 moves");
    FAILS(pleach_batch_answer(batch, 0, draw, ((float[]){1, NAN, 1}), 3),
          PLEACH_STATUS_BAD_ARGUMENT, "prior");
    FAILS(pleach_batch_answer(batch, 0, ((float[]){NAN, 0}), NULL, 0), PLEACH_STATUS_BAD_GAME,
          "reward");
    OK(pleach_batch_answer(batch, 0, draw, NULL, 0));
    FAILS(pleach_batch_backup(batch), PLEACH_STATUS_BAD_GAME, "never set");
    EXPECT(root(tree).visits == answered);
    FAILS(pleach_batch_gather(batch, 0, &count, NULL), PLEACH_STATUS_BAD_ARGUMENT, "most");
    OK(pleach_batch_gather(batch, SIZE_MAX, &count, NULL));
    EXPECT(count == 64 && root(tree).visits == answered + 64);
    OK(pleach_batch_cancel(batch));
    EXPECT(root(tree).visits == answered);
    OK(pleach_batch_gather(batch, 8, &count, NULL));
    OK(pleach_batch_free(batch));
    EXPECT(root(tree).visits == answered);
    OK(pleach_tree_free(tree));
}

static void a_broken_game_is_an_error_that_leaves_nothing_pending(void) {
    const char* words[] = {"", "turn returned 2", "3, not 0", "3, not 4", "reward"};
    for (Fault broken = STRANGE_PLAYER; broken <= NO_REWARD; broken++) {
        Fault fault = SOUND;
        PleachGame game = NIM;
        game.context = &fault;
        PleachTree* tree = nim_tree(&game, 21, defaults());
        searched(tree, 100, INFINITY);
        fault = broken;
        FAILS(pleach_search(tree, 100, INFINITY, NULL, NULL, NULL), PLEACH_STATUS_BAD_GAME,
              words[broken]);
        EXPECT(root(tree).visits == 100);
        fault = SOUND;
        searched(tree, 100, INFINITY);
        EXPECT(root(tree).visits == 200);
        OK(pleach_tree_free(tree));
    }
}

#define REFUSED(change, status, words)                                                             \
    do {                                                                                           \
        PleachGame game = NIM;                                                                     \
        PleachOptions options = defaults();                                                        \
        PleachTree* none = NULL;                                                                   \
        change;                                                                                    \
        FAILS(pleach_tree_new(&game, &(Nim){5, 0}, &options, 999, &none), status, words);          \
        EXPECT(none == NULL);                                                                      \
    } while (0)

static void bad_tables_are_refused(void) {
    REFUSED(game.size = 0, PLEACH_STATUS_TOO_SMALL, "sizeof");
    REFUSED(options.size += 8, PLEACH_STATUS_BAD_ARGUMENT, "sizeof");
    REFUSED(game.state_size = 0, PLEACH_STATUS_BAD_ARGUMENT, "state_size");
    REFUSED(game.players = 9, PLEACH_STATUS_BAD_ARGUMENT, "players");
    REFUSED(game.max_moves = 65536, PLEACH_STATUS_BAD_ARGUMENT, "max_moves");
    REFUSED(game.max_reward = 0, PLEACH_STATUS_BAD_ARGUMENT, "reward range");
    REFUSED(game.turn = NULL, PLEACH_STATUS_NULL, "turn");
    REFUSED(game.legal_moves = NULL, PLEACH_STATUS_NULL, "legal_moves");
    REFUSED(game.play = NULL, PLEACH_STATUS_NULL, "play");
    REFUSED(game.rewards = NULL, PLEACH_STATUS_NULL, "rewards");
    REFUSED(options.policy = 2, PLEACH_STATUS_BAD_ARGUMENT, "policy");
    REFUSED(options.exploration = NAN, PLEACH_STATUS_BAD_ARGUMENT, "exploration");
    REFUSED(options.packet = 0, PLEACH_STATUS_BAD_ARGUMENT, "packet");
    REFUSED((options.solver = true, game.players = 1), PLEACH_STATUS_BAD_ARGUMENT, "two players");
}

static void bad_pointers_are_refused(void) {
    static uint64_t memory[64];
    void* odd = (char*)memory + 1;
    const Nim nim = {5, 0};
    PleachTree* tree;
    PleachBatch* batch;
    PleachNode node;
    uint32_t move;
    size_t count;
    FAILS(pleach_options_init(NULL, sizeof(PleachOptions)), PLEACH_STATUS_NULL, "options");
    FAILS(pleach_options_init((void*)memory, 8), PLEACH_STATUS_TOO_SMALL, "options");
    FAILS(pleach_tree_new(NULL, &nim, NULL, 512, &tree), PLEACH_STATUS_NULL, "game");
    FAILS(pleach_tree_new(odd, &nim, NULL, 512, &tree), PLEACH_STATUS_MISALIGNED, "game");
    FAILS(pleach_tree_new(&NIM, NULL, NULL, 512, &tree), PLEACH_STATUS_NULL, "state");
    FAILS(pleach_tree_new(&NIM, &nim, odd, 512, &tree), PLEACH_STATUS_MISALIGNED, "options");
    FAILS(pleach_tree_new(&NIM, &nim, NULL, 512, NULL), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_tree_new(&NIM, &nim, NULL, 0, &tree), PLEACH_STATUS_TOO_SMALL, "at least 96");
    FAILS(pleach_tree_new(&NIM, &nim, NULL, SIZE_MAX, &tree), PLEACH_STATUS_OUT_OF_MEMORY,
          "refused");
    FAILS(pleach_tree_new_in(&NIM, &nim, NULL, NULL, 512, &tree), PLEACH_STATUS_NULL, "memory");
    FAILS(pleach_tree_new_in(&NIM, &nim, NULL, odd, 500, &tree), PLEACH_STATUS_MISALIGNED,
          "aligned to 8");
    FAILS(pleach_tree_new_in(&NIM, &nim, NULL, memory, 95, &tree), PLEACH_STATUS_TOO_SMALL,
          "at least 96");
    FAILS(pleach_tree_new_in(&NIM, &nim, NULL, memory, SIZE_MAX, &tree), PLEACH_STATUS_BAD_ARGUMENT,
          "longer");

    FAILS(pleach_search(NULL, 1, 1, NULL, NULL, NULL), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_advance(NULL, NULL, 0), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_restart(NULL, &nim), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_prune(NULL, 0), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_set_root_priors(NULL, NULL, 0), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_best_move(NULL, &move), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_sample_move(NULL, 1, &move), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_node(NULL, NULL, 0, &node), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_children(NULL, NULL, 0, &node, 1, &count), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_tree_size(NULL, NULL, NULL), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_batch_new(NULL, &batch), PLEACH_STATUS_NULL, "tree");
    FAILS(pleach_batch_gather(NULL, 1, &count, NULL), PLEACH_STATUS_NULL, "batch");
    FAILS(pleach_batch_state(NULL, 0, NULL), PLEACH_STATUS_NULL, "batch");
    FAILS(pleach_batch_answer(NULL, 0, NULL, NULL, 0), PLEACH_STATUS_NULL, "batch");
    FAILS(pleach_batch_backup(NULL), PLEACH_STATUS_NULL, "batch");
    FAILS(pleach_batch_cancel(NULL), PLEACH_STATUS_NULL, "batch");
    FAILS(pleach_tree_free(odd), PLEACH_STATUS_MISALIGNED, "tree");
    FAILS(pleach_batch_free(odd), PLEACH_STATUS_MISALIGNED, "batch");
    OK(pleach_tree_free(NULL));
    OK(pleach_batch_free(NULL));

    OK(pleach_tree_new_in(&NIM, &nim, NULL, memory, 96, &tree));
    FAILS(pleach_search(tree, 1, 1, NULL, NULL, odd), PLEACH_STATUS_MISALIGNED, "stop");
    FAILS(pleach_advance(tree, NULL, 1), PLEACH_STATUS_NULL, "moves");
    FAILS(pleach_advance(tree, odd, 1), PLEACH_STATUS_MISALIGNED, "moves");
    FAILS(pleach_restart(tree, NULL), PLEACH_STATUS_NULL, "state");
    FAILS(pleach_best_move(tree, NULL), PLEACH_STATUS_NULL, "best");
    FAILS(pleach_node(tree, NULL, 1, &node), PLEACH_STATUS_NULL, "path");
    FAILS(pleach_node(tree, NULL, 0, odd), PLEACH_STATUS_MISALIGNED, "node");
    FAILS(pleach_children(tree, NULL, 0, NULL, 3, &count), PLEACH_STATUS_NULL, "children");
    FAILS(pleach_children(tree, NULL, 0, &node, 1, NULL), PLEACH_STATUS_NULL, "count");
    FAILS(pleach_batch_new(tree, NULL), PLEACH_STATUS_NULL, "batch");
    EXPECT(root(tree).visits == 0);
    OK(pleach_tree_free(tree));
}

int main(void) {
    EXPECT(strcmp(pleach_last_error(), "") == 0);
    threads_share_the_callers_memory();
    searches_end_for_each_reason();
    the_games_own_playout_is_used();
    a_third_player_takes_a_good_gamble();
    batches_take_an_evaluators_answers();
    a_broken_game_is_an_error_that_leaves_nothing_pending();
    bad_tables_are_refused();
    bad_pointers_are_refused();
    printf("%d checks hold\n", checks);
}
