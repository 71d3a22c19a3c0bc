// Connect Four against itself, on four threads and in the program's own memory.
//
//   cc connect_four.c -pthread $(pkg-config --cflags --libs pleach)

#include <math.h>
#include <pleach.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { COLUMNS = 7, ROWS = 6, THREADS = 4, PLAYOUTS = 2000 };

// A column has seven bits, of which the top one is always clear.
typedef struct {
    uint64_t discs[2];
    int heights[COLUMNS];
    int moves;
} Board;

static bool has_four(uint64_t discs) {
    static const unsigned steps[] = {1, ROWS, ROWS + 1, ROWS + 2};
    for (int i = 0; i < 4; i++) {
        uint64_t pairs = discs & discs >> steps[i];
        if (pairs & pairs >> 2 * steps[i])
            return true;
    }
    return false;
}

static int32_t turn(const void* state, void* context) {
    (void)context;
    const Board* board = state;
    int mover = board->moves % 2;
    return has_four(board->discs[1 - mover]) || board->moves == COLUMNS * ROWS ? PLEACH_OVER
                                                                               : mover;
}

static size_t legal_moves(const void* state, uint32_t* moves, void* context) {
    (void)context;
    const Board* board = state;
    size_t count = 0;
    for (uint32_t column = 0; column < COLUMNS; column++)
        if (board->heights[column] < ROWS)
            moves[count++] = column;
    return count;
}

static void play(void* state, uint32_t column, void* context) {
    (void)context;
    Board* board = state;
    board->discs[board->moves++ % 2] |= UINT64_C(1)
                                        << (column * (ROWS + 1) + board->heights[column]++);
}

static void rewards(const void* state, float* out, void* context) {
    (void)context;
    const Board* board = state;
    out[0] = (float)(has_four(board->discs[0]) - has_four(board->discs[1]));
    out[1] = -out[0];
}

static void check(PleachStatus status) {
    if (status != PLEACH_STATUS_OK) {
        fprintf(stderr, "error: %s\n", pleach_last_error());
        exit(1);
    }
}

static void* search(void* tree) {
    check(pleach_search(tree, PLAYOUTS, INFINITY, NULL, NULL, NULL));
    return NULL;
}

int main(void) {
    static uint64_t memory[250000];
    const PleachGame game = {.size = sizeof game,
                             .state_size = sizeof(Board),
                             .players = 2,
                             .max_moves = COLUMNS,
                             .min_reward = -1,
                             .max_reward = 1,
                             .turn = turn,
                             .legal_moves = legal_moves,
                             .play = play,
                             .rewards = rewards};
    PleachOptions options;
    check(pleach_options_init(&options, sizeof options));
    options.solver = true;

    Board board = {0};
    PleachTree* tree;
    check(pleach_tree_new_in(&game, &board, &options, memory, sizeof memory, &tree));
    while (turn(&board, NULL) != PLEACH_OVER) {
        pthread_t threads[THREADS];
        for (int i = 0; i < THREADS; i++)
            if (pthread_create(&threads[i], NULL, search, tree) != 0)
                abort();
        for (int i = 0; i < THREADS; i++)
            pthread_join(threads[i], NULL);

        uint32_t column;
        check(pleach_best_move(tree, &column));
        check(pleach_advance(tree, &column, 1));
        play(&board, column, NULL);
        printf("%u ", (unsigned)column + 1);
    }
    puts(has_four(board.discs[0])   ? "Red wins"
         : has_four(board.discs[1]) ? "Yellow wins"
                                    : "A draw");
    check(pleach_tree_free(tree));
}
