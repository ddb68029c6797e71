// The package's own declarations describe neither this file nor its exports.
declare module 'as-bind/dist/as-bind.esm.js' {
  export function instantiateSync(
    bytes: Uint8Array,
    imports: object,
  ): { exports: object; loadedModule: { exports: object } };
}
