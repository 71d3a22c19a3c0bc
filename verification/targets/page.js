// Plays the example page in headless Chromium: node page.js CHROMIUM SCREENSHOTS

import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import { extname } from 'node:path'
import { chromium } from 'playwright-core'

const [executablePath, screenshots] = process.argv.slice(2)
/** @type {Record<string, string>} */
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' }

const server = createServer((request, response) => {
  const { pathname } = new URL(request.url ?? '', 'http://localhost')
  readFile(new URL(`../../web/page${pathname}`, import.meta.url)).then(
    body => response.setHeader('content-type', TYPES[extname(pathname)]).end(body),
    () => response.writeHead(404).end())
})
await once(server.listen(0, '127.0.0.1'), 'listening')
const { port } = /** @type {import('node:net').AddressInfo} */ (server.address())
const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', '--disable-sync'] })
const page = await browser.newPage({ viewport: { width: 800, height: 800 } })
page.setDefaultTimeout(120_000)
/** @type {Error[]} */
const errors = []
page.on('pageerror', error => errors.push(error))
const status = page.locator('#status')

/** @param {Record<'game' | 'engine' | 'milliseconds', string>} choices */
async function begin(choices) {
  for (const [name, value] of Object.entries(choices)) await page.selectOption(`[name=${name}]`, value)
  await page.getByRole('button', { name: 'New game' }).click()
}

/**
 * Waits until the search has made more visits than `before`, and returns those.
 * @param {number} before
 */
async function moreVisits(before) {
  const found = await page.waitForFunction(before => {
    const text = /made ([\d,]+) visits/.exec(document.getElementById('status')?.textContent ?? '')?.[1] ?? '0'
    return Number(text.replaceAll(',', '')) > before && Number(text.replaceAll(',', ''))
  }, before)
  return Number(await found.jsonValue())
}

/**
 * Clicks the first legal cell for Black until the game is over. Returns how many it clicked.
 * @param {string} game
 */
async function playBadly(game) {
  await begin({ game, engine: 'white', milliseconds: '20' })
  for (let moves = 0; ; moves++) {
    await page.locator(`.open .${game}`).or(status.filter({ hasText: /won|wins|draw/ })).first().waitFor()
    if (await page.locator('.open').count() === 0) return moves
    await page.locator('.open .legal, #pass:visible').first().click()
  }
}

try {
  await page.goto(`http://127.0.0.1:${port}/index.html`)
  for (const game of ['hex', 'othello']) {
    await begin({ game, engine: 'black white', milliseconds: '10000' })
    await page.locator(`.${game}`).first().waitFor()
    await moreVisits(await moreVisits(20_000))
    assert.ok(await page.locator('circle.visits').count() > 0, 'no visits are shown on the board')
    await page.screenshot({ path: `${screenshots}/${game}-thinking.png` })

    // This new game interrupts the search.
    const moves = await playBadly(game)
    await page.screenshot({ path: `${screenshots}/${game}-over.png` })
    assert.match(await status.innerText(), /White (has won|wins)/)
    console.log(`page: ${game} is over after ${moves} clicks: ${await status.innerText()}`)
  }
  assert.deepEqual(errors, [])
} finally {
  await browser.close()
  server.close()
}
