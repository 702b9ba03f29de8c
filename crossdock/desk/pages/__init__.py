"""A module for each page or group of pages. `crossdock.desk.app` lists their routers."""
