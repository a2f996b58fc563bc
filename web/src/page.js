// Where every page of the site starts.
import { connectCells } from "./editors/cells.js";
import { connectExercises } from "./exercises/cards.js";
import { connectExplorers } from "./explorers.js";
import { keepKeysFromShortcuts, watchScrollingParts } from "./keyboard.js";
import { showLeftovers } from "./leftovers.js";
import { connectOwnData } from "./own-data/page.js";
import { connectPredictions } from "./predictions.js";
import { nameExercisesForLinks, showProgress } from "./progress.js";
import { rankSearchByMentions } from "./search.js";
import * as store from "./state/store.js";
import { connectTransferButtons, warnIfNothingIsKept } from "./state/transfer.js";

keepKeysFromShortcuts();
watchScrollingParts();
const opening = store.open();

document.addEventListener("DOMContentLoaded", async () => {
  rankSearchByMentions();
  nameExercisesForLinks();
  connectExplorers();
  connectOwnData();
  const places = connectPredictions();

  await opening;
  warnIfNothingIsKept();
  showProgress();
  connectTransferButtons();
  places.push(...connectCells(), ...connectExercises());
  showLeftovers((place) => places.includes(place));
});
