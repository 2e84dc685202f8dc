import type { View } from "../contract";
import type { Task } from "../workshop/memo";
import { decideSheet } from "./decide";
import { distributionSheet } from "./distribution";
import { mapSheet } from "./map";
import { compareSheet, queuesSheet, timelineSheet } from "./model";
import { replaySheet } from "./replay";
import { scenarioSheet } from "./scenario";
import type { Scene, Sheet } from "./scene";

export const SHEETS: Record<View, (scene: Scene) => Task<Sheet>> = {
  compare: compareSheet,
  queues: queuesSheet,
  distribution: distributionSheet,
  timeline: timelineSheet,
  map: mapSheet,
  decide: decideSheet,
  replay: replaySheet,
  scenario: scenarioSheet,
};
