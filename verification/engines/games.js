// Whole games against other engines, driven by Sabaki's own client.
//
//     node games.js PLEACH GNUGO GTP-RHINO
//
// Each engine judges the other's moves, and this script keeps Pleach's clock.

import assert from 'node:assert/strict'
import { log } from 'node:console'
import { performance } from 'node:perf_hooks'
import { argv } from 'node:process'

import { Controller } from '@sabaki/gtp'

import { ask } from './client.js'

const [pleach, gnugo, rhino] = argv.slice(2)
const SECONDS = 6

/**
 * Reads three lines of analysis, and interrupts as Sabaki does.
 * @param {Controller} engine
 * @returns {Promise<void>}
 */
async function analyse(engine) {
  /** @type {number[]} */
  const totals = []
  await ask(engine, 'lz-analyze B 10', ({ line }) => {
    const infos = [...line.matchAll(/info move \w+ visits (\d+) winrate \d+ prior \d+ lcb \d+ order \d+ pv \w+/g)]
    if (infos.length > 0 && totals.push(infos.reduce((sum, info) => sum + Number(info[1]), 0)) === 3) {
      void ask(engine, 'protocol_version')
    }
  })
  assert(totals[2] > totals[0], 'the analysis did not grow')
}

/**
 * Pleach has Black and is told its time, or has White and must keep its own.
 * @param {'go' | 'othello'} game
 * @param {Controller} peer
 * @param {'B' | 'W'} colour
 * @returns {Promise<void>}
 */
async function play(game, peer, colour) {
  const ours = new Controller(pleach, ['gtp', game, '--resign', '0', '--memory', '64M', '--lag', '20ms'])
  for (const line of game === 'go' ? ['boardsize 9', 'clear_board', 'komi 7.5'] : ['set_game Othello', 'clear_board']) {
    await ask(ours, line)
    await ask(peer, line)
  }
  await analyse(ours)
  await ask(ours, `time_settings ${SECONDS} 0 0`)
  let [left, moves, passes] = [SECONDS, 0, 0]
  for (; passes < 2; moves++) {
    assert(moves < 500, 'the game does not end')
    const mover = 'BW'[moves % 2]
    const [asked, told] = mover === colour ? [ours, peer] : [peer, ours]
    if (asked === ours && colour === 'B') await ask(ours, `time_left B ${Math.floor(left)} 0`)
    const start = performance.now()
    const answer = await ask(asked, asked === ours ? `lz-genmove_analyze ${mover} 5` : `genmove ${mover}`)
    if (asked === ours) left -= (performance.now() - start) / 1000
    assert(left > 0, 'Pleach lost on time')
    const move = answer.split(/\s/).at(-1)?.toLowerCase()
    passes = move === 'pass' ? passes + 1 : 0
    // gtp-rhino passes by itself, and refuses to be told.
    if (passes === 0 || game === 'go' || told === ours) await ask(told, `play ${mover} ${move}`)
  }
  const [count, theirs] = [await ask(ours, 'final_score'), await ask(peer, 'final_score')]
  log(`${game} as ${colour}: ${moves} moves, ${left.toFixed(1)} s left, ${count} (the peer counts ${theirs})`)
  if (game === 'othello') assert.equal(count[0], theirs[0], 'the engines name different winners')
  await Promise.all([ours.stop(), peer.stop()])
}

const rules = ['--chinese-rules', '--positional-superko', '--never-resign']
for (const colour of /** @type {const} */ (['B', 'W'])) {
  await play('go', new Controller(gnugo, ['--mode', 'gtp', '--level', '3', ...rules]), colour)
  await play('othello', new Controller(rhino, ['--level=2']), colour)
}
log("engines: 4 whole games and 4 analyses through Sabaki's client, with no illegal move or loss on time")
