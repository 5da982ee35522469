/*
 * A character costs log2 of the size of its class, plus a little if the class is rare, and more if
 * it cannot follow the character before. The figures are estimates; tests/bench/encodings.py
 * measures how well they do.
 */
#include "read/language.h"

#include <string.h>

#include "base/macros.h"
#include "base/text.h"

#define ASCII_BITS 5.0f
#define SYMBOL_BITS 15.0f
#define FAULT_BITS 32.0f
#define CUT_SHORT_BITS 16.0f /* a fault at the very end: tools cut titles in mid-character */
#define MIXED_SCRIPT_BITS 6.0f
#define LONE_LETTERS_BITS 8.0f

static const char common_han[] =
    "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过"
    "发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心她本"
    "前开但因只从想实日军者意无力它与长把机十民第公此已工使情明性知全三又关点正业外将两高间由问很"
    "最重并物手应战向头文体美相见被利什二等产或新己制身果加西斯月话合回特代内信表化老给世位次度门"
    "任常先海通教儿原东声提立及比员解水名真论处走义各入几口认条平系气题活尔更别打女变四神总何电数"
    "安少报才结反受目太量再感建务做接必场件计管期市直德资命山金指克许统区保至队形社便空决治展马科"
    "五眼书非则听白却界达光放强即像难且思王象完设式色路记南品住告类求据程北边死张该交万取拉格望觉"
    "领共确传师观清今切院让识候带导争运笑飞风步改收根干造言联持组每车亲极林服快办元英士证近失转夫"
    "令准布始怎呢存未远叫台单影具罗字爱击流备兵连调深商算质团集百需花华城石级整离亚请技际约示复息"
    "究线似官火断精满支视消越器容照须九增研写称八功吗包片史乎查轻易早曾除找装广显吧阿李标谈吃图念"
    "六引历首局突专号尽另周较注语仅考落青随选列武红响虽推势参希古众构房半节土投某案黑维划敌致陈律"
    "足态护七兴派孩验责营星够章音跟志底站严巴例防族供效续施留讲型料终答紧黄绝奇察母京段依批群项故"
    "按河米围江织害双境客纪采举杀攻父苏密低朝友诉止细愿千值仍男钱破网热助倒育属坐帝限船脸职速刻乐"
    "否刚威毛状率甚独球般普怕弹校苦创假久错承印晚兰试拿脑预谁益阳若哪微继送急血惊伤素药适波夜省初"
    "喜卫源食险待述陆习置居环排福纳欢雷警获模充负云停木游龙树疑层冷洲冲射略范竟句室异激汉村哈策演"
    "简卡罪判担州静退既衣您宗积余痛检差富灵协角占配征修皮挥胜降阶审沉坚善妈刘读啊超免压银买皇养怀"
    "歌曲铃梦雨雪春夏秋冬恋泪香忘永草唱舞蝶亮莉茉丽幸宝贝姑娘妹哥甜蜜寂寞温柔浪漫吻朋祝诞圣童夕桥"
    "這個們來為國說時會對於著過發後裡種經麼學現當沒動還進樣開從實無與長機關點業將兩間問應戰頭體見"
    "話給門兒東聲處幾氣別變總電數結場馬書聽達難記邊張萬覺傳讓帶飛風車親轉遠單愛連華離請約線斷滿寫"
    "嗎輕號語隨選紅節終黃絕雙願錢熱臉樂獨錯蘭誰陽傷歡雲龍樹靜靈媽劉銀懷鈴夢戀淚麗寶貝溫誕聖橋陳"
    "楽気恋桜涙君僕私様駅線着伝戦転団広図売読続絵歩変対発実";

static const char common_hangul[] =
    "이다는의에을하고가지한로서기은사도를리어나자대시아인수그라일있정해게적보니부으들전과상만내요"
    "주구제우것거여장스면소마성동화원국었문무신조오방경미했세생위연비공와중치러모계학트음말유없유"
    "선실개야관할드진물되려간저회용때까더재식터분행발데며람년각영바안운교금명산르히체통않속심단같"
    "당작두네였결래업민목감법알크던양처된차입합프러반호불본력습설님날너난랑노눈늘별밤봄꽃꿈빛길달"
    "강겨울름을행복슬픔쁜좋잘못안녕억추첫끝춤타파카코키토티피포편표후희함향현형혼환활황효품필청초"
    "최출충친침태택특판평품집째짜쪽창찾책천철준줄즈즐증직질점접존종좀죽잠잊임잔재절애약언얼엄없역"
    "열예온올왜외왕워월웃움육응새색석섬손송순술숨쉬승싶써쓰살삼벨배백버번벌베변병봐북브블빠뿐뻐맘"
    "맞매머먹멀메몰몸밀박받든듯등디따떠떻또락란런럼럽레렇록론료루류른린림막많남넌널놀높누느늦능닌"
    "담답돌될둘건걸검격견곡곳광군굴권귀근글급김깊께꼭끼갈곁났냐냥랄랜렸봉붉빨숙왔앞악았씨잖줘죠쳐";

/* From the most frequent to the least. */
static const char russian_letters[] = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфёіїєґўъ";
static const char russian_vowels[] = "аеёиоуыэюяіїє";

static bool is_among(const char *list, uint32_t character)
{
    char bytes[UTF8_MAX_BYTES + 1] = {0};
    utf8_encode(character, bytes);
    return character != 0 && strstr(list, bytes) != NULL;
}

static bool is_within(uint32_t character, uint32_t first, uint32_t last)
{
    return character >= first && character <= last;
}

static bool is_ascii_letter(uint32_t character)
{
    return is_within(character | 0x20, 'a', 'z');
}

static bool is_accented(uint32_t character)
{
    return is_within(character, 0xC0, 0x17F) && character != 0xD7 && character != 0xF7;
}

static bool is_cyrillic(uint32_t character)
{
    return is_within(character, 0x400, 0x45F) || character == 0x490 || character == 0x491;
}

/* For Latin and Cyrillic letters. Others are returned as they are. */
static uint32_t lower_case(uint32_t letter)
{
    if (is_within(letter, 'A', 'Z') || is_within(letter, 0xC0, 0xDE) ||
        is_within(letter, 0x410, 0x42F))
        return letter + 0x20;
    if (is_within(letter, 0x400, 0x40F))
        return letter + 0x50;
    if (is_within(letter, 0x139, 0x148) || is_within(letter, 0x179, 0x17E))
        return letter + letter % 2;
    return is_within(letter, 0x100, 0x177) || letter == 0x490 ? letter | 1 : letter;
}

static bool is_capital(uint32_t letter)
{
    return lower_case(letter) != letter;
}

/* `before` holds the last two characters, the latest first. */
static float case_bits(uint32_t letter, const uint32_t before[2])
{
    bool in_word = is_ascii_letter(before[0]) || is_accented(before[0]) || is_cyrillic(before[0]);

    if (!is_capital(letter))
        return is_capital(before[0]) && is_capital(before[1]) ? 7 : 0;
    if (!in_word)
        return 0.5f;
    if (!is_capital(before[0]))
        return 9;
    return is_capital(before[1]) ? 0.3f : 2;
}

static float accented_bits(uint32_t letter, const uint32_t before[2])
{
    float bits = is_among("éèàáäöüñçíóúãêâôßåøæ", lower_case(letter)) ? 6.5f : 8.5f;

    if (before[0] >= 0x80)
        bits += before[1] >= 0x80 ? 3 : 2;
    return bits + case_bits(letter, before);
}

static bool is_consonant(uint32_t character)
{
    uint32_t letter = lower_case(character);
    return is_cyrillic(letter) && !is_among(russian_vowels, letter) && !is_among("ьъ", letter);
}

static float cyrillic_bits(uint32_t character, const uint32_t before[2])
{
    char bytes[UTF8_MAX_BYTES + 1] = {0};
    uint32_t letter = lower_case(character);
    utf8_encode(letter, bytes);
    const char *listed = strstr(russian_letters, bytes);
    float bits = listed ? 3.0f + 0.07f * (float)(listed - russian_letters) : 11;
    bool after_consonant = is_consonant(before[0]);

    if (is_among("ьъы", letter))
        bits += after_consonant ? 0 : 9;
    else if (is_among("й", letter))
        bits += is_among(russian_vowels, lower_case(before[0])) ? -1 : 6;
    else if (!is_consonant(letter))
        bits += after_consonant ? -0.5f : is_cyrillic(before[0]) ? 1.5f : 0.5f;
    else if (after_consonant)
        bits += is_consonant(before[1]) ? 3.5f : 1;
    return bits + case_bits(character, before);
}

static float half_width_kana_bits(uint32_t kana, uint32_t before)
{
    if (is_among("ﾞﾟ", kana))
        return is_among("ｳｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾊﾋﾌﾍﾎ", before) ? 2 : 14;
    if (is_among("ｧｨｩｪｫｬｭｮ", kana))
        return is_among("ｳｷｼﾁﾃﾄﾆﾋﾌﾐﾘﾞﾟ", before) ? 4 : 13;
    if (is_among("ｰﾝｯ", kana))
        return is_within(before, 0xFF66, 0xFF9F) ? 4 : 11;
    if (is_among("ｱｲｶｸｼｽﾀﾃﾄﾌﾏﾗﾘﾙﾚﾛ", kana))
        return 5.2f;
    return is_among("｡｢｣､ｦﾇﾕﾖﾔ", kana) ? 10 : 7;
}

static float east_asian_bits(enum language language, uint32_t character, uint32_t before)
{
    bool is_any = language == LANGUAGE_ANY;
    bool is_japanese = language == LANGUAGE_JAPANESE || language == LANGUAGE_JAPANESE_EUC;

    if (is_within(character, 0x4E00, 0x9FFF))
        return (is_among(common_han, character) ? 10
                : is_any                        ? 15
                                                : 13.5f) +
               (language == LANGUAGE_KOREAN ? 7.0f
                : is_japanese               ? 0.5f
                                            : 0);
    if (is_within(character, 0xAC00, 0xD7A3))
        return is_among(common_hangul, character) ? 9 : is_any ? 17 : 15;
    if (is_within(character, 0x3041, 0x30FC))
        return is_japanese || is_any ? 8 : SYMBOL_BITS;
    if (is_within(character, 0xFF61, 0xFF9F))
        return half_width_kana_bits(character, before) + (before < 0xFF61 ? 3.0f : 0) +
               (language == LANGUAGE_JAPANESE ? 0 : 8.0f);
    bool is_punctuation =
        is_within(character, 0x3000, 0x301F) || is_within(character, 0xFF01, 0xFF5E);
    return is_punctuation ? 11 : SYMBOL_BITS + 2;
}

static bool is_fault(uint32_t character)
{
    return character == UNICODE_REPLACEMENT || is_within(character, 0x80, 0x9F) ||
           is_within(character, 0xE000, 0xF8FF);
}

/* Greek, Hebrew, Arabic and Thai. */
static bool is_other_alphabet(uint32_t character)
{
    return is_within(character, 0x386, 0x3CE) || is_within(character, 0x5D0, 0x5EA) ||
           is_within(character, 0x621, 0x652) || is_within(character, 0xE01, 0xE4E);
}

static bool is_not_latin(uint32_t character)
{
    return is_cyrillic(character) || is_other_alphabet(character) ||
           is_within(character, 0x3041, 0xD7A3) || is_within(character, 0xFF61, 0xFF9F);
}

static float character_bits(enum language language, uint32_t character, const uint32_t before[2])
{
    bool is_alphabetic = language == LANGUAGE_ANY || language == LANGUAGE_RUSSIAN;

    if (is_among("@\\^`{|}~", character)) /* rare in words, but common as a second byte */
        return 2 * ASCII_BITS;
    if (character < 0x80)
        return character >= ' ' || is_among("\t\n\r", character) ? ASCII_BITS : SYMBOL_BITS;
    if (is_fault(character))
        return FAULT_BITS;
    if (character >= 0x3000)
        return east_asian_bits(language, character, before[0]);
    if (is_among("ⓒ", character)) /* Korean has no other copyright sign */
        return 8;
    if (is_among("©®’‘“”–—…«»°¡¿·´™№♪★☆♡♥\u00A0", character))
        return (is_alphabetic ? 9.0f : 12.0f) + (is_alphabetic && before[0] >= 0x80 ? 3.0f : 0);
    if (is_alphabetic && is_cyrillic(character))
        return cyrillic_bits(character, before);
    if (is_alphabetic && is_accented(character))
        return accented_bits(character, before);
    if (is_alphabetic && is_other_alphabet(character))
        return 6.5f;
    if (is_within(character, 0x1EA0, 0x1EF9) || is_among("ơư", character))
        return 8; /* Vietnamese */
    /* Text in other encodings that passes for UTF-8 mostly gives characters from here. */
    return is_alphabetic && is_within(character, 0x180, 0x7FF) ? SYMBOL_BITS + 8 : SYMBOL_BITS;
}

/* Each national standard puts the everyday ideographs in rows of their own. */
static float row_bits(enum language language, uint8_t lead, uint8_t trail)
{
    static const float second_level = 5, extension = 8;

    switch (language) {
    case LANGUAGE_JAPANESE:
        return lead > 0xEA                                     ? extension
               : lead > 0x98 || (lead == 0x98 && trail > 0x72) ? second_level
                                                               : 0;
    case LANGUAGE_JAPANESE_EUC:
        return lead >= 0xD0 ? second_level : 0;
    case LANGUAGE_KOREAN:
        return lead < 0xA1 || trail < 0xA1 ? extension : 0;
    case LANGUAGE_SIMPLIFIED_CHINESE:
        return lead < 0xA1 || trail < 0xA1 ? extension : lead >= 0xD8 ? second_level : 0;
    default:
        return lead >= 0xC7 ? second_level : 0;
    }
}

static float rows_bits(enum language language, struct reader bytes)
{
    float bits = 0;

    while (language != LANGUAGE_ANY && language != LANGUAGE_RUSSIAN && reader_left(&bytes) > 1) {
        uint8_t lead = reader_u8(&bytes);
        bool is_half_width = language == LANGUAGE_JAPANESE && is_within(lead, 0xA1, 0xDF);
        if (lead > 0x80 && !is_half_width)
            bits += row_bits(language, lead, reader_u8(&bytes));
    }
    return bits;
}

float language_cost_bits(enum language language, struct reader bytes, const char *utf8)
{
    float bits = rows_bits(language, bytes);
    uint32_t before[2] = {0};
    bool has_russian_word = false;

    for (const char *end = strchr(utf8, '\0'); utf8 < end;) {
        uint32_t character = utf8_next(&utf8, end);
        bool is_cut_short = character == UNICODE_REPLACEMENT && before[0] >= 0x3000 && utf8 == end;
        bits += is_cut_short ? CUT_SHORT_BITS : character_bits(language, character, before);
        if ((is_ascii_letter(character) && is_not_latin(before[0])) ||
            (is_ascii_letter(before[0]) && is_not_latin(character)))
            bits +=
                MAX(character, before[0]) < 0x3000 ? 2 * MIXED_SCRIPT_BITS : MIXED_SCRIPT_BITS / 2;
        has_russian_word |= is_cyrillic(character) && is_cyrillic(before[0]);
        before[1] = before[0];
        before[0] = character;
    }
    return bits + (language == LANGUAGE_RUSSIAN && !has_russian_word ? LONE_LETTERS_BITS : 0);
}
