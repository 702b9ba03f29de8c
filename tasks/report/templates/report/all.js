{% include "report/page.js" %}
{% include "report/map.js" %}
{% include "report/pins.js" %}
{% include "report/tiles.js" %}

/** Call it again after putting another plan's markup into the page. */
function showPlan() {
  for (const control of all(".needs-script")) control.hidden = false;
  if (byId("canvas")) startMap();
  if (chosenTruck) chooseTruck(chosenTruck);
}

showPlan();
