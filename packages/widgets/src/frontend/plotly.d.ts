declare module "plotly.js/dist/plotly-cartesian.min.js" {
  const Plotly: {
    Icons: Record<string, object>;
    react(node: HTMLElement, figure: object): Promise<unknown>;
    purge(node: HTMLElement): void;
    toImage(
      figure: object,
      options: { format: string; width: number; height: number; scale?: number },
    ): Promise<string>;
  };
  export default Plotly;
}
