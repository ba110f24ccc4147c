"""The society and its news: parameters, engines, mean-field and the simulation."""
