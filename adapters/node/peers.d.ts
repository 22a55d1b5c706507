declare module "wcf2xml" {
  export function decode(input: Buffer, indent: string, lineFeed: string): string;
}

declare module "wcf2xml/dict" {
  export const dict: string[];
}
