-- The table held only a copy of what the verdict view says, so nothing is lost.
DROP TABLE stored_readings;
