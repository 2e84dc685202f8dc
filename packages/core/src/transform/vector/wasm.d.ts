/** The build compiles packages/core/assembly, and embeds the result under this name. */
declare module "vector-kernel.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
