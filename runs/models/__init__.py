"""A folder for each model, in which it declares its inputs, presets, signal and finding."""
