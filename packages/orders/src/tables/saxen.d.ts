/** What is used of saxen, which ships no types. */
declare module "saxen" {
  export class Parser {
    on(
      event: "openTag",
      handle: (name: string, attributes: () => Record<string, string> | false) => void,
    ): void;
    on(event: "text" | "closeTag" | "cdata", handle: (text: string) => void): void;
    on(event: "error", handle: (error: Error) => void): void;
    write(text: string): void;
    end(): void;
  }
  export function decode(text: string): string;
}
