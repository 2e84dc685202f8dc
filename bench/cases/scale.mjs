import * as core from "sojourn/core";
import { duration, peakMegabytes, race, report } from "../measure.mjs";
import { everyMean, sparseModel } from "../models.mjs";

const [large, small] = [sparseModel(1000, 5000), sparseModel(100, 500)];
await race([() => everyMean(core, small)], { rounds: 30 });
const [slow, fast] = await race([() => everyMean(core, large), () => everyMean(core, small)], {
  rounds: 5,
  warmups: 1,
});
report("Every mean of 1,000 queues and 5,000 batches, against 100 and 500", slow / fast, {
  atMost: 150,
  detail: `${duration(slow)} against ${duration(fast)}`,
});
report("The process's peak memory for that", peakMegabytes(), { unit: " MB", atMost: 500 });
