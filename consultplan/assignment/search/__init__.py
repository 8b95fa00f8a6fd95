"""Finding a plan and proving it: LP bound, dive, neighbourhood search, mixed-integer proof."""
