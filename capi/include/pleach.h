// Pleach: parallel Monte Carlo tree search on one lock-free tree. docs/c.md is the guide.
//
// A function that can fail returns a PleachStatus, and pleach_last_error() then says why. A null or
// misaligned pointer is refused, unless null is said to be allowed. Any other must be valid, and a
// handle must not have been freed. Results are written only on success, unless it says otherwise.
//
// Any number of threads may call any functions on one tree. A batch is for one thread at a time.

#ifndef PLEACH_H
#define PLEACH_H

// Made by cbindgen. To make it again: cargo run -p pleach-header --all-features >capi/include/pleach.h

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What `turn` returns when the game has ended.
#define PLEACH_OVER -1

// What `turn` returns when one of the legal moves happens at random.
#define PLEACH_CHANCE -2

// The most players.
#define PLEACH_MAX_PLAYERS 8

// mean + C * sqrt(ln N / n). A node takes 24 bytes.
#define PLEACH_UCT 0

// mean + C * prior * sqrt(N) / (n + 1), for an evaluator that gives priors. A node takes 32 bytes.
#define PLEACH_PUCT 1

// What a call came to. More kinds of failure may be added.
typedef enum PleachStatus {
    // It succeeded.
    PLEACH_STATUS_OK = 0,
    // A pointer or a callback that is needed is null.
    PLEACH_STATUS_NULL = 1,
    // A pointer is not aligned for what it points to.
    PLEACH_STATUS_MISALIGNED = 2,
    // A buffer, or the tree's memory, is too small.
    PLEACH_STATUS_TOO_SMALL = 3,
    // A number, a move or an option is not one that is allowed.
    PLEACH_STATUS_BAD_ARGUMENT = 4,
    // The game broke its contract, or a reward is NaN or missing. The tree's counts are still true.
    PLEACH_STATUS_BAD_GAME = 5,
    // The tree is being searched, or has a batch that is not freed.
    PLEACH_STATUS_BUSY = 6,
    // The system refused memory.
    PLEACH_STATUS_OUT_OF_MEMORY = 7,
    // No player is to move: the game is over, or chance comes next.
    PLEACH_STATUS_NO_MOVE = 8,
    // A bug in Pleach.
    PLEACH_STATUS_INTERNAL = 9,
} PleachStatus;

// Why a search ended. More reasons may be added.
typedef enum PleachStop {
    // It has not: a batch can be gathered again.
    PLEACH_STOP_NONE = 0,
    // The playouts are done.
    PLEACH_STOP_PLAYOUTS = 1,
    // The time is up.
    PLEACH_STOP_TIME = 2,
    // The caller asked for it.
    PLEACH_STOP_INTERRUPT = 3,
    // The root has as many visits as a tree can count: 2^28 - 1, or half that with the solver.
    PLEACH_STOP_VISIT_LIMIT = 4,
    // The game is over at the root.
    PLEACH_STOP_GAME_OVER = 5,
    // The solver has proved the root.
    PLEACH_STOP_SOLVED = 6,
} PleachStop;

// How the game ends with perfect play.
typedef enum PleachProof {
    // It is not known.
    PLEACH_PROOF_NONE = 0,
    // The least reward.
    PLEACH_PROOF_LOSS = 1,
    // The reward halfway between.
    PLEACH_PROOF_DRAW = 2,
    // The greatest reward.
    PLEACH_PROOF_WIN = 3,
} PleachProof;

// Leaves that await your evaluator. Gather them, answer each, and back them up.
typedef struct PleachBatch PleachBatch;

// A search tree.
typedef struct PleachTree PleachTree;

// How a tree is searched. pleach_options_init gives the defaults.
typedef struct PleachOptions {
    // sizeof(PleachOptions).
    size_t size;
    // One seed, one thread and a playout limit give the same tree every time. 0 by default.
    uint64_t seed;
    // PLEACH_UCT, as by default, or PLEACH_PUCT.
    uint32_t policy;
    // C, for rewards scaled to 0..1. If negative, as by default, it is 0.5 for UCT and 1.25 for PUCT.
    float exploration;
    // The most playouts that go down the tree together, and the most leaves in a batch: 1 to 65,535, and 64
    // by default.
    uint32_t packet;
    // In pleach_search, the visits that a node has before it gets children; 8 by default.
    uint32_t expand_after;
    // Whether wins, losses and draws are proved, in a game for two; false by default.
    bool solver;
} PleachOptions;

// One node. Its value and its proof are for the player who moved into it. The root's are for the player
// to move, and those of a chance outcome for the same player as its parent's.
typedef struct PleachNode {
    // The playouts that passed through it. Pending ones count, with the least reward.
    uint64_t visits;
    // Their mean reward, or the true one if it is proved; NaN with neither.
    double value;
    // The move into it; 0 for the root.
    uint32_t last_move;
    // Its children, tried or not: one for each legal move, or none yet.
    uint32_t children;
    // Its prior under PUCT; NaN under UCT, and for the root. It means nothing for a chance outcome.
    float prior;
    // What the solver knows.
    enum PleachProof proof;
} PleachNode;

// The rules of a game. Zero all of it, and then set the fields that you need.
//
// A state is plain bytes: the library copies it with memcpy, to addresses aligned to 16. The same moves
// from the same state must give the same state. Callbacks run on every thread that searches, at once.
// They must return: neither throw nor longjmp. They must not call the library.
typedef struct PleachGame {
    // sizeof(PleachGame).
    size_t size;
    // The bytes of a state: 1 to 2^20.
    size_t state_size;
    // 1 to PLEACH_MAX_PLAYERS. Any of them may move at any time.
    uint32_t players;
    // The most legal moves of any state: 1 to 65,535.
    uint32_t max_moves;
    // The least reward; smaller ones count as this.
    float min_reward;
    // The greatest reward; greater ones count as this.
    float max_reward;
    // The moves after which a random playout is cut short, so that cycles end. 0 is 10,000.
    uint32_t playout_limit;
    // Passed to every callback. It must last as long as the tree.
    void *context;
    // The player to move, from 0; or PLEACH_CHANCE, or PLEACH_OVER.
    int32_t (*turn)(const void *state, void *context);
    // Writes the legal moves, in an order that depends only on the state, and returns how many: 1 to
    // max_moves. It is not asked once the game is over.
    size_t (*legal_moves)(const void *state, uint32_t *moves, void *context);
    // Plays a legal move.
    void (*play)(void *state, uint32_t played, void *context);
    // Writes a reward for each player. The game is over, or a playout was cut short and an estimate will do.
    void (*rewards)(const void *state, float *rewards, void *context);
    // How likely an outcome of chance is, relative to the others. If null, all are alike.
    float (*chance_weight)(const void *state, uint32_t outcome, void *context);
    // Estimates a state whose game is not over, by a playout from this random seed or in any other way, and
    // writes a reward for each player. It may change the state. If null, playouts are uniformly random.
    void (*playout)(void *state, uint64_t seed, float *rewards, void *context);
} PleachGame;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes an empty batch. The tree is busy until all its batches are freed.
enum PleachStatus pleach_batch_new(const struct PleachTree *tree, struct PleachBatch **batch);

// Cancels a batch's leaves, and frees it. Null is allowed.
enum PleachStatus pleach_batch_free(struct PleachBatch *batch);

// Cancels the batch's leaves, and gathers up to `most` others, within the options' packet. A player is to
// move in each, and none is pending twice, in this batch or another.
//
// Playouts that end the game count without being leaves, and a young tree gives few leaves. So `count` may
// be less, or 0 for ever: measure your progress by the root's visits, from pleach_node. End early if
// `stop`, which may be null, is other than PLEACH_STOP_NONE.
enum PleachStatus pleach_batch_gather(struct PleachBatch *batch,
                                      size_t most,
                                      size_t *count,
                                      enum PleachStop *stop);

// The state of the leaf at `index`. It lasts until the batch is gathered again, or freed.
enum PleachStatus pleach_batch_state(const struct PleachBatch *batch,
                                     size_t index,
                                     const void **state);

// Gives the leaf at `index` a reward for each player, and children with `count` priors, in the order of
// legal_moves. Only their ratios matter. For equal priors, pass null and 0.
//
// A reward that is NaN is refused, and so is a prior that is negative or not finite. Nothing changes then.
// A second answer replaces the rewards, but not the priors.
enum PleachStatus pleach_batch_answer(struct PleachBatch *batch,
                                      size_t index,
                                      const float *rewards,
                                      const float *priors,
                                      size_t count);

// Adds the answers to the tree. If a leaf has none, all are cancelled instead.
enum PleachStatus pleach_batch_backup(struct PleachBatch *batch);

// Takes the batch's leaves out of the counts, as when your evaluator has failed.
enum PleachStatus pleach_batch_cancel(struct PleachBatch *batch);

// Sets the defaults. `size` is sizeof(PleachOptions).
enum PleachStatus pleach_options_init(struct PleachOptions *options, size_t size);

// The move to play: a proved win, or else the most visited. With no playouts it is some legal move.
enum PleachStatus pleach_best_move(const struct PleachTree *tree, uint32_t *best);

// For self-play: draws a move, with chances in proportion to visits ^ (1 / temperature).
// Before any playout, the priors take the place of the visits.
enum PleachStatus pleach_sample_move(const struct PleachTree *tree,
                                     float temperature,
                                     uint32_t *drawn);

// The node after the `depth` moves of `path`. For the root, pass null and 0.
enum PleachStatus pleach_node(const struct PleachTree *tree,
                              const uint32_t *path,
                              size_t depth,
                              struct PleachNode *node);

// Writes that node's children, the best first, and their `count`. If they are more than `capacity`, only
// the count is written, and the status is PLEACH_STATUS_TOO_SMALL. A capacity of max_moves is enough.
enum PleachStatus pleach_children(const struct PleachTree *tree,
                                  const uint32_t *path,
                                  size_t depth,
                                  struct PleachNode *children,
                                  size_t capacity,
                                  size_t *count);

// The `nodes` of the tree, tried or not, and the most that its memory has room for. Either may be null.
enum PleachStatus pleach_tree_size(const struct PleachTree *tree,
                                   size_t *nodes,
                                   size_t *capacity);

// How many rewards were outside the game's range, and so were clamped to it, since the root was set. If
// the `count` is not 0, the range is probably wrong.
enum PleachStatus pleach_clamped_rewards(const struct PleachTree *tree,
                                         uint64_t *count);

// Why this thread's last failed call failed; empty if none has. It lasts until the thread's next failure.
const char *pleach_last_error(void);

// Makes a tree whose root is `state`, with up to `bytes` for its nodes. Once those are used, searches go on
// without adding any. The game and the state are copied. `options` may be null, for the defaults.
enum PleachStatus pleach_tree_new(const struct PleachGame *game,
                                  const void *state,
                                  const struct PleachOptions *options,
                                  size_t bytes,
                                  struct PleachTree **tree);

// Like pleach_tree_new, with the nodes in your `memory`. That is aligned to 8, may hold anything, and is
// the tree's until the tree is freed.
enum PleachStatus pleach_tree_new_in(const struct PleachGame *game,
                                     const void *state,
                                     const struct PleachOptions *options,
                                     void *memory,
                                     size_t bytes,
                                     struct PleachTree **tree);

// Frees a tree, unless it is busy. Null is allowed. No other call on it may begin meanwhile.
enum PleachStatus pleach_tree_free(struct PleachTree *tree);

// Searches on the calling thread, with the game's playouts. To search in parallel, call it from each of
// your threads.
//
// It ends when this call has run exactly `playouts`, after `seconds`, or when `interrupted(context)`
// returns true, which is asked before each packet. For no such limit, pass UINT64_MAX, INFINITY or null.
// `stop` may be null.
enum PleachStatus pleach_search(const struct PleachTree *tree,
                                uint64_t playouts,
                                double seconds,
                                bool (*interrupted)(void *context),
                                void *context,
                                enum PleachStop *stop);

// Plays `count` moves at the root, unless the tree is busy. What was searched below them is kept, and the
// rest of the memory is free again. If a move is illegal, nothing changes.
enum PleachStatus pleach_advance(struct PleachTree *tree,
                                 const uint32_t *moves,
                                 size_t count);

// Forgets every node, and starts again from `state`, unless the tree is busy.
enum PleachStatus pleach_restart(struct PleachTree *tree, const void *state);

// Makes room, unless the tree is busy: the least visited nodes lose their children, until at most `nodes`
// are left, or only the root and its children.
enum PleachStatus pleach_prune(struct PleachTree *tree,
                               size_t nodes);

// Gives the root's moves `count` priors, in the order of legal_moves, as pleach_batch_answer does for a
// leaf. The root is never a leaf, so this is how it gets an evaluator's priors, and any noise.
enum PleachStatus pleach_set_root_priors(struct PleachTree *tree,
                                         const float *priors,
                                         size_t count);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PLEACH_H */
