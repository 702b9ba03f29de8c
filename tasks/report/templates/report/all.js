{% include "report/page.js" %}
{% include "report/map.js" %}
{% include "report/pins.js" %}
{% include "report/tiles.js" %}

if (byId("canvas")) startMap();
