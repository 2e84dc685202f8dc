// JupyterLite supplies this module. Installing it for two tokens would bring most of JupyterLab along.
declare module "@jupyterlite/services" {
  export const IKernelClient: unknown;
  export const IKernelSpecs: unknown;
}
