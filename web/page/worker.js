// The engine has this thread to itself, so the page never waits for it.

import load, { Table } from './engine/pleach_web.js'

/** The milliseconds between two reports of a search, and the longest that a new game has to wait. */
const SLICE = 50

const loaded = load()
/** @typedef {{table: Table, engine: Colour[], milliseconds: number}} Game */
/** @type {Game | undefined} */
let game

/** @param {News} news */
function tell(news) {
  postMessage(news)
}

/**
 * Plays until the game is over, a person is to move, or another game has begun.
 * @param {Game} own
 */
async function playOn(own) {
  let spent = 0
  /** @type {Record<string, number>} */
  let visits = {}
  while (game === own) {
    /** @type {Board} */
    const board = JSON.parse(own.table.board())
    const thinking = board.mover !== null && own.engine.includes(board.mover)
    tell({ board, thinking, visits })
    if (!thinking) return
    const slice = Math.min(SLICE, own.milliseconds - spent)
    /** @type {Thought} */
    const thought = JSON.parse(own.table.think(slice))
    spent += slice
    visits = thought.visits
    if (thought.sure || spent >= own.milliseconds) {
      own.table.play(thought.best)
      spent = 0
      visits = {}
    }
    // Orders are read meanwhile.
    await new Promise(resolve => setTimeout(resolve))
  }
}

/** @param {Order} order */
async function obey(order) {
  await loaded
  if ('game' in order) {
    const table = new Table(order.game)
    game?.table.free()
    game = { table, engine: order.engine, milliseconds: order.milliseconds }
  } else {
    game?.table.play(order.move)
  }
  if (game) await playOn(game)
}

addEventListener('message', event => obey(event.data).catch(error => tell({ error: String(error) })))
