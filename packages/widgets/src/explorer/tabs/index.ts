import type { View } from "../contract";
import type { Task } from "../compute/memo";
import { decideTab } from "./decide";
import { distributionTab } from "./distribution";
import { mapTab } from "./map";
import { compareTab, queuesTab, timelineTab } from "./model";
import { replayTab } from "./replay";
import { scenarioTab } from "./scenario";
import type { TabContext, TabContent } from "./context";

export const TAB_BUILDERS: Record<View, (ctx: TabContext) => Task<TabContent>> = {
  compare: compareTab,
  queues: queuesTab,
  distribution: distributionTab,
  timeline: timelineTab,
  map: mapTab,
  decide: decideTab,
  replay: replayTab,
  scenario: scenarioTab,
};
