import type { View } from "../views";
import { calibrationTab } from "./calibration";
import type { Tab } from "./context";
import { decideTab } from "./decide";
import { distributionTab } from "./distribution";
import { formulaTab } from "./formula";
import { mapTab } from "./map";
import { compareTab, queuesTab, timelineTab } from "./model";
import { replayTab } from "./replay";
import { rosterTab } from "./roster";
import { scenarioTab } from "./scenario";

/** In the order in which they are shown. */
export const TABS: Record<View, Tab> = {
  compare: compareTab,
  queues: queuesTab,
  distribution: distributionTab,
  timeline: timelineTab,
  map: mapTab,
  formula: formulaTab,
  calibration: calibrationTab,
  decide: decideTab,
  replay: replayTab,
  roster: rosterTab,
  scenario: scenarioTab,
};

export const needsOrders = (tab: View): boolean => TABS[tab].inputs.includes("orders");
