"""Every socket and route. Nothing else touches the server of Panel or Bokeh."""
