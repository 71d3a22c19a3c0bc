// Runs a program that was built for wasm32-wasip1, as cargo's runner: node wasi.js PROGRAM ARGUMENTS...

import { readFileSync } from 'node:fs'
import { WASI } from 'node:wasi'

const args = process.argv.slice(2)
// Tests find the public data by its whole path.
const wasi = new WASI({ version: 'preview1', args, env: process.env, preopens: { '/': '/' }, returnOnExit: true })
const program = new WebAssembly.Module(readFileSync(args[0]))
process.exitCode = wasi.start(new WebAssembly.Instance(program, { wasi_snapshot_preview1: wasi.wasiImport }))
