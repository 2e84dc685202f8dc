// An ESLint rule that lets each layer import only what an allow-list names.
import { dirname, join, relative, sep } from "node:path";

const PACKAGES = join(import.meta.dirname, "..", "packages");

/** Such as "core/mva/dense.ts", for a file in a workspace's src/. */
const sourcePathOf = (file) =>
  /^(\w+)\/src\/(.*)/.exec(relative(PACKAGES, file).replaceAll(sep, "/"))?.slice(1).join("/");

/** @param allowed For each layer, the other layers and the packages that it may import. */
export default function layers(allowed) {
  const longestFirst = Object.keys(allowed).sort((a, b) => b.length - a.length);
  const layerOf = (path) => longestFirst.find((layer) => `${path}/`.startsWith(`${layer}/`));

  function targetOf(specifier, importer) {
    if (specifier.startsWith(".")) return layerOf(sourcePathOf(join(dirname(importer), specifier)));
    if (specifier.startsWith("@sojourn/")) return specifier.split("/")[1];
    return /^(node:|(@[^/]+\/)?[^/]+)/.exec(specifier)[0];
  }

  return {
    meta: { type: "problem", schema: [] },
    create(context) {
      const path = sourcePathOf(context.filename);
      if (!path) return {};
      const layer = layerOf(path);
      const check = ({ source }) => {
        if (typeof source?.value !== "string") return;
        const target = targetOf(source.value, context.filename);
        if (target === layer || allowed[layer]?.includes(target)) return;
        const message = `The layer ${layer ?? path} may not import ${target}. See LAYERS in eslint.config.mjs.`;
        context.report({ node: source, message });
      };
      return {
        ImportDeclaration: check,
        ImportExpression: check,
        ExportNamedDeclaration: check,
        ExportAllDeclaration: check,
      };
    },
  };
}
