// Draws what the worker tells, and passes a person's moves to it.

const CELL = 48
const worker = new Worker('worker.js', { type: 'module' })
const form = document.forms[0]
const [picture, status, pass] = ['board', 'status', 'pass'].map(
  id => /** @type {HTMLElement} */ (document.getElementById(id)))

/** @param {Order} order */
function send(order) {
  // No second move can be made before the answer has been drawn.
  picture.classList.remove('open')
  pass.hidden = true
  worker.postMessage(order)
}

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function add(parent, tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag)
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value))
  return parent.appendChild(element)
}

/**
 * @param {Board} board
 * @param {Record<string, number>} visits
 */
function draw({ game, rows, legal }, visits) {
  const isHex = game === 'hex', last = rows.length - 1, most = Math.max(...Object.values(visits))
  /** @type {(column: number, row: number) => number[]} */
  const centre = (column, row) =>
    [CELL * (1.3 + column + (isHex ? row / 2 : 0)), CELL * (1 + row * (isHex ? 0.866 : 1))]
  const [right, bottom] = centre(last, last)
  picture.setAttribute('viewBox', `0 0 ${right + 1.3 * CELL} ${bottom + CELL}`)
  picture.replaceChildren()
  if (isHex) {
    // Black joins the top to the bottom, and White the two sides.
    const corners = [[-0.8, -0.8], [last + 0.8, -0.8], [last + 0.8, last + 0.8], [-0.8, last + 0.8]]
    for (const side of [0, 1, 2, 3]) {
      const points = [corners[side], corners[(side + 1) % 4], [last / 2, last / 2]].map(([x, y]) => centre(x, y))
      add(picture, 'polygon', { points: points.join(' '), class: side % 2 ? 'white' : 'black' })
    }
  }
  const outline = isHex ? '0,-27.7 24,-13.9 24,13.9 0,27.7 -24,13.9 -24,-13.9' : '-24,-24 24,-24 24,24 -24,24'
  rows.forEach((stones, row) => stones.forEach((stone, column) => {
    const move = String.fromCharCode(97 + column) + (row + 1), count = visits[move]
    const cell = add(picture, 'g', { transform: `translate(${centre(column, row)})`, 'data-move': move })
    add(cell, 'polygon', { points: outline, class: game })
    add(cell, 'title', {}).textContent = move
    cell.classList.toggle('legal', legal.includes(move))
    if (stone) {
      add(cell, 'circle', { r: 20, class: stone })
    } else if (count) {
      // A disc's area is its visits.
      add(cell, 'circle', { r: 21 * Math.sqrt(count / most), class: count === most ? 'best' : 'visits' })
      if (count >= most / 100) add(cell, 'text', { y: 4 }).textContent = count < 1e4 ? `${count}` : `${Math.round(count / 1e3)}k`
    }
  }))
}

worker.addEventListener('message', (/** @type {MessageEvent<News>} */ { data: news }) => {
  if ('error' in news) {
    status.textContent = news.error
    return
  }
  const { board, thinking, visits } = news, isOpen = board.mover !== null && !thinking
  const all = Object.values(visits).reduce((sum, count) => sum + count, 0)
  draw(board, visits)
  picture.classList.toggle('open', isOpen)
  pass.hidden = !(isOpen && board.legal.includes('pass'))
  status.textContent = board.status + (thinking ? `. Pleach has made ${all.toLocaleString('en')} visits` : '')
})
worker.addEventListener('error', () => {
  status.textContent = 'The engine did not load. Run web/build, and serve this folder over HTTP.'
})

picture.addEventListener('click', ({ target }) => {
  const move = /** @type {Element} */ (target).closest('.open .legal')?.getAttribute('data-move')
  if (move) send({ move })
})
pass.addEventListener('click', () => send({ move: 'pass' }))

function newGame() {
  const { game, engine, milliseconds } = Object.fromEntries(new FormData(form))
  send({ game: String(game), engine: /** @type {Colour[]} */ (String(engine).split(' ')), milliseconds: Number(milliseconds) })
}

form.addEventListener('submit', event => {
  event.preventDefault()
  newGame()
})
newGame()
