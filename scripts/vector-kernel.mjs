// Compiles the core's AssemblyScript to WebAssembly, for every bundle that holds the core.
import { join } from "node:path";

const root = join(import.meta.dirname, "..");
const output = join(root, ".build", "vector-kernel.wasm");

/** The esbuild options that embed it. */
export const withVectorKernel = {
  alias: { "vector-kernel.wasm": output },
  loader: { ".wasm": "binary" },
};

export async function compileVectorKernel() {
  const { main } = await import("assemblyscript/asc");
  const flags = "-O3 --runtime stub --noAssert --enable simd --use abort=".split(" ");
  // Warning 112 is about vectors that cross to the host. Here they only pass between modules.
  const { error, stderr } = await main([
    ...["packages/core/assembly/index.ts", "--baseDir", root, "--outFile", output],
    ...[...flags, "--disableWarning", "112"],
  ]);
  if (error) throw new Error(`${error.message}\n${stderr}`);
}
