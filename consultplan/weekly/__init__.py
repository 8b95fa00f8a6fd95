"""Questions that take several models to answer. No other code runs more than one."""
