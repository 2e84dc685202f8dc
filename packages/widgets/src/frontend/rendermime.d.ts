// JupyterLab supplies this module. Installing it for one token would bring most of JupyterLab along.
declare module "@jupyterlab/rendermime" {
  export const IRenderMimeRegistry: unknown;
}
