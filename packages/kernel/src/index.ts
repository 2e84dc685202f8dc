// The entry point `sojourn/widgets`: the widgets, equipped for Node.
import "./internal";

export * from "@sojourn/widgets";
