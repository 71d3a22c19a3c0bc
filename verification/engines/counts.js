// The count at the end of games of Go, against GNU Go's, under Chinese and Japanese rules.
//
//     node counts.js PLEACH GNUGO ROUNDS
//
// In each round and under each of the rules, GNU Go plays itself with and without a handicap, and plays
// Pleach with a handicap for either side. Both engines are seeded, so every run has the same games.

import assert from 'node:assert/strict'
import { log } from 'node:console'
import { argv } from 'node:process'

import { Controller } from '@sabaki/gtp'

import { ask } from './client.js'

const [pleach, gnugo, rounds] = argv.slice(2)

/**
 * Plays one game to its two passes. GNU Go has each colour that Pleach has not.
 * @param {{ rules: string, size: number, handicap: number, seed: number, colour: string }} game
 * @returns {Promise<string[]>} Pleach's final score, and GNU Go's
 */
async function play({ rules, size, handicap, seed, colour }) {
  const ours = new Controller(pleach, `gtp go --resign 0 --playouts 2000 --threads 1 --seed ${seed}`.split(' '))
  const peer = new Controller(gnugo, `--mode gtp --level 1 --never-resign --seed ${seed} --${rules}-rules`.split(' '))
  await ask(ours, `kgs-rules ${rules}`)
  const terms = [`boardsize ${size}`, 'clear_board', ...(handicap ? ['komi 0.5', `fixed_handicap ${handicap}`] : ['komi 6.5'])]
  for (const line of terms) await Promise.all([ask(ours, line), ask(peer, line)])
  for (let moves = 0, passes = 0; passes < 2; moves++) {
    assert(moves < 4 * size * size, 'the game does not end')
    const mover = (handicap ? 'WB' : 'BW')[moves % 2]
    const [asked, told] = mover === colour ? [ours, peer] : [peer, ours]
    const move = await ask(asked, `genmove ${mover}`)
    await ask(told, `play ${mover} ${move}`)
    passes = move.toLowerCase() === 'pass' ? passes + 1 : 0
  }
  const scores = [await ask(ours, 'final_score'), await ask(peer, 'final_score')]
  await Promise.all([ours.stop(), peer.stop()])
  return scores
}

const agreed = { scores: 0, winners: 0 }
let games = 0
for (let seed = 1; seed <= Number(rounds); seed++) {
  const [size, stones] = [seed % 4 === 0 ? 13 : 9, 2 + (seed % 3)]
  for (const rules of ['chinese', 'japanese']) {
    games += 2
    for (const [handicap, colour] of /** @type {const} */ ([[0, ''], [stones, ''], [stones, 'B'], [stones, 'W']])) {
      const [count, theirs] = await play({ rules, size, handicap, seed, colour })
      const agrees = colour ? count[0] === theirs[0] : count === theirs
      agreed[colour ? 'winners' : 'scores'] += Number(agrees)
      const who = colour ? `Pleach as ${colour}` : 'GNU Go alone'
      log(`${rules}, ${size}x${size}, handicap ${handicap}, ${who}: ${count}, and ${theirs} by GNU Go${agrees ? '' : ' DIFFER'}`)
    }
  }
}
log(`counts: the same score in ${agreed.scores} of ${games} games of GNU Go alone, and the same winner in ${agreed.winners} of ${games} against it`)
assert.deepEqual(agreed, { scores: games, winners: games })
