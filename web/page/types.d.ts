type Colour = 'black' | 'white'

/** A position. The first row is at the top, and nobody is to move once the game is over. */
interface Board {
  game: 'hex' | 'othello'
  rows: (Colour | null)[][]
  legal: string[]
  mover: Colour | null
  status: string
}

/** A search so far. It is sure if to think longer would change nothing. */
interface Thought {
  best: string
  visits: Record<string, number>
  sure: boolean
}

/** What `web/build` makes of `src/lib.rs`, for checking before that has run. */
declare module '*/pleach_web.js' {
  export default function load(): Promise<unknown>
  export class Table {
    constructor(game: string)
    play(move: string): void
    think(milliseconds: number): string
    board(): string
    free(): void
  }
}

/** What the page asks of the worker: a new game, or a person's move. */
type Order = { game: string, engine: Colour[], milliseconds: number } | { move: string }

/** What the worker tells the page. */
type News = { board: Board, thinking: boolean, visits: Record<string, number> } | { error: string }
