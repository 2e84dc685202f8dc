// The parts of the kernel that also run in a web worker. What they import of Node, the site stands in for.
export { assemble, reportStray } from "./kernel/assemble";
export { kernelInfo } from "./kernel/info";
export { Interrupts } from "./kernel/interrupts";
export { mountTypes } from "./kernel/modules";
export { Publisher } from "./kernel/publisher";
export { type Channel, Composer, type Message } from "./kernel/transport";
