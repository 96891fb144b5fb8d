"""The back office's front door."""

from functions.pages.office import devices, entrance, overview, posters, team, watch
from functions.pages.site import Site

site = Site(entrance.pages, overview.pages, team.pages, posters.pages, devices.pages, watch.pages)
handler = site.handle
