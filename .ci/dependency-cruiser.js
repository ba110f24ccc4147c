// Each folder imports only from those after it, in types too.
const LAYERS = ["rooms", "dashboard", "protocol", "views"]

export default {
  forbidden: [
    ...LAYERS.map((layer, k) => ({
      name: `${layer}-imports-one-way`,
      severity: "error",
      from: { path: `^app/static/${layer}/` },
      to: { pathNot: `^app/static/(${LAYERS.slice(k).join("|")})/` },
    })),
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
  ],
  options: { detectJSDocImports: true, parser: "tsc" },
}
