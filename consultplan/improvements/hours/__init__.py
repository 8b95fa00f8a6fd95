"""The most hours that can be sold freely, by period and skill, within the risk."""
