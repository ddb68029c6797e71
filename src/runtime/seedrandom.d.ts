// The generator's own file. The package's main entry would add Node's crypto module and patch Math.
declare module 'seedrandom/lib/alea.js' {
  export default function alea(seed: string): () => number;
}
