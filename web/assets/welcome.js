import { home, rememberPlace } from "./place.js";

// The page of a failed sign-in is no place to return to.
if (location.pathname === home.pathname) rememberPlace();
