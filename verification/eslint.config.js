import js from '@eslint/js'

// The type checker knows which names each environment has.
export default [{ ignores: ['**/target', 'web/page/engine'] }, js.configs.recommended, { rules: { 'no-undef': 'off' } }]
