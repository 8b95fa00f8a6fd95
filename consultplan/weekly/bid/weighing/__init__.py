"""What each start of a deal takes and brings: hours, links, money and delay."""
