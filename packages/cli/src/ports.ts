import { checkWhole, reject } from "@sojourn/core/internal";
import { type AddressInfo, createServer, type Server } from "node:net";

export const LOOPBACK = "127.0.0.1";

function listen(port: number): Promise<Server | undefined> {
  return new Promise((resolve) => {
    const server = createServer().once("error", () => resolve(undefined));
    server.listen(port, LOOPBACK, () => resolve(server));
  });
}

const close = (server: Server): Promise<unknown> => new Promise((resolve) => server.close(resolve));

async function isFree(port: number): Promise<boolean> {
  const server = await listen(port);
  if (server) await close(server);
  return server !== undefined;
}

export async function choosePort(first: number, given?: number): Promise<number> {
  if (given !== undefined) {
    if (await isFree(checkWhole("--port", given, 1, 65_535))) return given;
    reject(
      "--port",
      `is ${given}, which is in use or not allowed. Choose another, or leave it out to take a free one.`,
    );
  }
  let port = first;
  while (!(await isFree(port))) port++;
  return port;
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = await Promise.all(Array.from({ length: count }, async () => (await listen(0))!));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map(close));
  return ports;
}
