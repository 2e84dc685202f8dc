// The JupyterLite extension that adds the kernel.
import { IKernelClient, IKernelSpecs } from "@jupyterlite/services";
import type { Contents } from "./drive";
import { type KernelOptions, WorkerKernel } from "./worker-kernel";

interface App {
  commands: { execute(id: string, args: object): Promise<unknown> };
  serviceManager: { contents: Contents; serverSettings: { baseUrl: string } };
}

function activate(
  { commands, serviceManager: { contents, serverSettings } }: App,
  specs: { register(kernel: object): void },
  client: { interrupt(id: string): Promise<void> },
): void {
  const urlOf = (name: string): string =>
    new URL(`kernel/${name}`, new URL(serverSettings.baseUrl, location.href)).href;
  const page = {
    script: urlOf("kernel.js"),
    contents,
    download: (file: object) => commands.execute("sojourn:download-figure", file),
  };
  const kernels = new Map<string, WorkerKernel>();
  specs.register({
    spec: {
      name: "sojourn",
      display_name: "TypeScript (Sojourn)",
      language: "typescript",
      argv: [],
      resources: { "logo-64x64": urlOf("logo-64x64.png"), "logo-svg": urlOf("logo-svg.svg") },
    },
    create: async (options: KernelOptions) =>
      kernels.set(options.id, new WorkerKernel(options, page)).get(options.id),
  });
  // JupyterLite's own interrupt never reaches a kernel. It only cancels the cells that it still holds.
  client.interrupt = async (id) => kernels.get(id)?.interrupt();
}

export default {
  id: "sojourn:kernel",
  autoStart: true,
  requires: [IKernelSpecs, IKernelClient],
  activate,
};
