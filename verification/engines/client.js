// Talking to an engine through Sabaki's own client.

import assert from 'node:assert/strict'

/**
 * @param {import('@sabaki/gtp').Controller} engine
 * @param {string} line
 * @param {(event: { line: string }) => void} [subscriber]
 * @returns {Promise<string>} the text of the answer, which must be a success
 */
export async function ask(engine, line, subscriber) {
  const [name, ...args] = line.split(' ')
  const { content, error } = await engine.sendCommand({ name, args }, subscriber)
  assert(!error, `'${line}' was refused: ${content}`)
  return content.trim()
}
