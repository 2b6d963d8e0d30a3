// Stands in for isolated-vm, a native module that would take minutes to compile. Directus loads it
// at the start, but uses it only for sandboxed extensions and for scripts in flows.
import { registerHooks } from 'node:module';

registerHooks({
  resolve: (specifier, context, next) =>
    specifier === 'isolated-vm'
      ? { url: new URL('isolated-vm.cjs', import.meta.url).href, shortCircuit: true }
      : next(specifier, context),
});
