"""From a cone test or a borehole to a first draft of the layers."""
