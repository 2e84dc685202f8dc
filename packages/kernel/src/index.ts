// The entry point `sojourn/widgets`: the widgets, set up for Node.
import "./internal";

export * from "@sojourn/widgets";
