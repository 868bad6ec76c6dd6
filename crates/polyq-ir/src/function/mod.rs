//! The operations of the function library.
//!
//! To add one, give it a row here, a body in `polyq-core/src/functions`, and a row in a frontend.
//! The row goes last, because serde's binary formats store a variant as its position.

mod property;
mod table;

use serde::{Deserialize, Serialize};

pub use self::property::Property;
use self::table::{ANY, Signature, Trait, functions};

functions! {
    /// `(number)`: without its sign.
    Abs(1..=1),
    /// `(number)`: rounded up.
    Ceil(1..=1),
    /// `(number)`: rounded down.
    Floor(1..=1),
    /// `(number or duration)`: with the opposite sign.
    Negate(1..=1),
    /// `(numbers)`: their sum.
    Sum(1..=1),
    /// `(numbers)`: their mean, or null of none.
    Average(1..=1),

    /// `(string, prefix)`.
    StartsWith(2..=2),
    /// `(string, suffix)`.
    EndsWith(2..=2),
    /// `(string)`: in lower case.
    Lower(1..=1),
    /// `(string)`: in upper case.
    Upper(1..=1),
    /// `(string)`: each word with a capital and then lower case.
    Title(1..=1),
    /// `(string, characters?)`: without those characters, or else white space, at its ends.
    Trim(1..=2),
    /// `(string, separator or regex, count?)`: the pieces, or the first `count` of them.
    Split(2..=3),
    /// `(string, old, new, count?)`: with every `old` replaced, or the first `count` of them. If
    /// `old` is a regex, its `g` flag decides how many, and `new` may hold `$1` and the like.
    Replace(3..=4),
    /// `(string, count)`.
    Repeat(2..=2),
    /// `(string, regex)`: whether an ECMAScript regex matches anywhere in it.
    Matches(2..=2),

    /// `(string or list or object)`: how many code points, items or members.
    Length(1..=1),
    /// `(any)`: whether it is null, `""`, `[]` or `{}`. True of a null subject.
    IsEmpty(1..=1, NullSubject),
    /// `(string or list, value)`: whether it has that substring or an equal item.
    Contains(2..=2),
    /// `(string or list or object, value)`: as `Contains`, or whether an object has that key.
    Includes(2..=2),
    /// `(string or list, value...)`: `Contains` of all, comparing links by their files.
    ContainsAll(2..=ANY),
    /// `(string or list, value...)`: `Contains` of any, comparing links by their files.
    ContainsAny(2..=ANY),
    /// `(string or list)`: back to front.
    Reverse(1..=1),
    /// `(string or list, start, end?)`: a part. Negative positions count from the end.
    Slice(2..=3),
    /// `(list or object, index or key)`: that item or member, or null.
    At(2..=2),
    Property,

    /// `(list, each)`: the items for which `each` is true, zero being false.
    Filter(2..=2, Lambda),
    /// `(list, each)`: what `each` gives for every item, nulls included.
    Map(2..=2, Lambda, Repeats),
    /// `(list, each, initial)`: the last accumulator that `each` gives.
    Reduce(3..=3, Lambda, Repeats),
    /// `(list)`: with lists in it replaced by their items, one level deep.
    Flat(1..=1),
    /// `(list)`: without the items that equal an earlier one.
    Unique(1..=1),
    /// `(numbers or strings)`: in ascending order.
    Sort(1..=1),
    /// `(list)`: in ascending order, and by type where types differ.
    SortMixed(1..=1),
    /// `(list, each)`: in the order of the numbers or strings that `each` gives.
    SortBy(2..=2, Lambda),
    /// `(numbers or strings)`: the least, or null of none.
    Min(1..=1),
    /// `(numbers or strings)`: the greatest, or null of none.
    Max(1..=1),
    /// `(list, each)`: the first item for which `each` gives the least.
    MinBy(2..=2, Lambda),
    /// `(list, each)`: the first item for which `each` gives the greatest.
    MaxBy(2..=2, Lambda),
    /// `(strings, separator)`: as one string.
    Join(2..=2),
    /// `(list, separator)`: the items' text as one string.
    JoinText(2..=2),

    /// `(object)`: its keys, in order.
    Keys(1..=1),
    /// `(object)`: its values, in order.
    Values(1..=1),
    /// `(object...)`: all their members. The last of a key wins.
    Merge(0..=ANY),

    /// `(any...)`: the first that is not null. All are evaluated.
    NotNull(1..=ANY),
    /// `(any)`: `"null"`, `"boolean"`, `"number"`, `"string"`, `"array"` or `"object"`.
    Type(1..=1),
    /// `(any, name)`: whether it is, or spells, a value of that type.
    IsType(2..=2),
    /// `(any)`: whether it is true, zero being false.
    IsTruthy(1..=1),
    /// `(any)`: a list as it is, and anything else as a list of one.
    ToList(1..=1),
    /// `(any)`: a string as it is, and anything else as JSON.
    ToJson(1..=1),
    /// `(any)`: as a person would write it. `2.0` is `"2"`, and a date has no quotes.
    ToText(1..=1),
    /// `(any)`: a number as it is, the number that a string spells in JSON, or else null.
    ParseNumber(1..=1),
    /// `(any)`: the number that a string spells, 1 or 0 of a boolean, or a date's milliseconds.
    ToNumber(1..=1),

    /// `()`: the run's instant.
    Now(0..=0, Clock),
    /// `()`: the run's date.
    Today(0..=0, Clock),
    /// `(string or datetime)`: the date.
    Date(1..=1),
    /// `(string or date)`: the datetime.
    DateTime(1..=1),
    /// `(datetime)`: its time of day, as `HH:mm:ss`.
    Time(1..=1),
    /// `(date, pattern)`: the date as text.
    Format(2..=2),
    /// `(string)`: the duration that it spells.
    Duration(1..=1),

    /// `(string or note, display?)`: a link to it.
    Link(1..=2),
    /// `(link)`: the note that it names, or null.
    AsFile(1..=1, Notes),
    /// `(note, display?)`: a link to it.
    AsLink(1..=2, Notes),
    /// `(note, link or note)`: whether the first links to the second.
    HasLink(2..=2, Notes),
    /// `(note, tag...)`: whether it has one of the tags, or a tag nested under one.
    HasTag(2..=ANY, Notes),
    /// `(note or object or list, key or index)`: whether it has that member or item, null or not.
    HasProperty(2..=2, Notes),
    /// `(note, folder)`: whether it lies in or below that folder.
    InFolder(2..=2, Notes),

    /// `(string, characters?)`: as `Trim`, at the start only.
    TrimStart(1..=2),
    /// `(string, characters?)`: as `Trim`, at the end only.
    TrimEnd(1..=2),
    /// `(string, width, character?)`: at least `width` long, by spaces or that character before it.
    PadLeft(2..=3),
    /// `(string, width, character?)`: as `PadLeft`, after it.
    PadRight(2..=3),
    /// `(string, part, start?, end?)`: where `part` first occurs within that slice, or null.
    FindFirst(2..=4),
    /// `(string, part, start?, end?)`: where `part` last occurs within that slice, or null.
    FindLast(2..=4),
    /// `(string, separator, count?)`: the pieces after at most `count` cuts. The last has the rest.
    SplitAtMost(2..=3),
    /// `(objects, each)`: an object of lists, by the string that `each` gives. Null drops the item.
    GroupBy(2..=2, Lambda),
    /// `(list...)`: a list of their first items, one of their second, and so on to the shortest's end.
    Zip(1..=ANY, Repeats),
    /// `(object)`: its members, as `[key, value]` pairs.
    Items(1..=1),
    /// `(pairs)`: the object with these `[key, value]` members. The last of a key wins.
    FromItems(1..=1),
    /// `(any)`: as `ToJson`, with all but ASCII escaped and floats written as Python does.
    ToAsciiJson(1..=1),
    /// `(any)`: as `ParseNumber`, but reading what Python does, such as `007`, `.5` and `1_000`.
    ParseNumberLeniently(1..=1),

    /// `(number, digits?)`: rounded to that many decimal places. A half goes up.
    Round(1..=2),
    /// `(number, digits?)`: as text with exactly that many decimal places.
    ToFixed(1..=2),
    /// `(list)`: the items that are numbers.
    Numbers(1..=1),
    /// `(numbers)`: the middle one in order, or the mean of the middle two, or null of none.
    Median(1..=1),
    /// `(numbers)`: their standard deviation as a whole population, or null of none.
    StandardDeviation(1..=1),
    /// `(record)`: a number from 0 up to 1 that depends on the record, the call and the run's instant.
    Random(1..=1, Clock, NullSubject),
    /// `(list)`: with lists in it replaced by their items, however deep.
    FlatDeep(1..=1),
    /// `(list)`: as `Unique`, but two links are the same only if they are written the same.
    UniqueAsWritten(1..=1),
    /// `(any)`: as text for a reader: a duration in words, a datetime without its offset.
    ToReadable(1..=1),
    /// `(list, separator)`: `ToReadable` of the items, as one string.
    JoinReadable(2..=2),
    /// `(string)`: with the characters that HTML reserves escaped.
    EscapeHtml(1..=1),
    /// `(any)`: its text, as a value of the type `html`.
    Html(1..=1),
    /// `(string, link or note)`: a value of the type `image`, whose text embeds it in Markdown.
    Image(1..=1),
    /// `(string)`: a value of the type `icon`, whose text is that name.
    Icon(1..=1),
    /// `(pattern, flags)`: an ECMAScript regex, as a value.
    Regex(2..=2),
    /// `(regex, string)`: whether it matches anywhere in the string.
    RegexMatches(2..=2),
    /// `(string or date)`: the date, or the datetime in the run's time zone.
    LocalDate(1..=1),
    /// `(any)`: as `LocalDate` of a date, and anything else as it is.
    InZone(1..=1),
    /// `(date, pattern)`: as `Format`, with all the tokens of Moment.js.
    FormatMoment(2..=2),
    /// `(date)`: how far it is from the run's instant, such as `3 days ago`.
    Relative(1..=1, Clock),
    /// `(string, link or note)`: the file that it names, or null. The file's `name` has no `.md`,
    /// its `tags` start with `#`, and its `backlinks` are links.
    File(1..=1, Notes),
    /// `(link or note, target)`: as `HasLink`, reading `target` as if it stood in the first.
    LinksTo(2..=2, Notes),
    /// `(note, tag...)`: as `HasTag`, ignoring case.
    HasTagInAnyCase(2..=ANY, Notes),
    /// `(any)`: strings of front matter as a list of tags, in which a tag is found in any case and
    /// by a tag that it is nested under. Anything else stays as it is.
    Tags(1..=1),
    /// `(any)`: the target of a link that is computed or stands in front matter, as a string.
    /// Anything else stays as it is.
    LinkTarget(1..=1),
}
